"""The menu's entries. Each is a place with related pages, which stand side by side as tabs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.operations.registering import providers_taking_applications
from trunkline.accounts.queries import offers_of
from trunkline.accounts.roles import Permission, Role
from trunkline.billing.deposits.terms import DEPOSIT_TERMS
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.pages import TABS
from trunkline.billing.transmissions.models import Transmission
from trunkline.reports.dashboards import DASHBOARDS
from trunkline.usage.meters.queries import has_meters
from trunkline.web.pages import CustomersLink, Link

VIEW, OVERSEE, ADMINISTER = Permission.VIEW, Permission.OVERSEE, Permission.ADMINISTER


class Tabs(NamedTuple):
    """Pages that stand side by side. The `title` heads them where a place has several such rows."""

    links: Sequence[Link]
    title: StrOrPromise = ""


@dataclass(frozen=True)
class Place:
    """An entry of the menu. It leads to its first tab, or to a `hub` that lists all its rows.

    Staff without its `duty` do not have it in their menu. Search still finds its pages.
    """

    label: StrOrPromise
    icon: str
    rows: Sequence[Tabs]
    duty: str = ""
    hub: str = ""

    def is_in_menu_of(self, user: Any) -> bool:
        return not self.duty or user.role != Role.STAFF or user.has_perm(self.duty)

    def every_row(self) -> Sequence[Tabs]:
        return self.rows

    def rows_for(self, user: Any) -> list[Tabs]:
        return [shown for row in self.rows if (shown := _shown_of(row, user)).links]


class _OffersPlace(Place):
    """Each offer in use adds a row with its own pages."""

    def every_row(self) -> Sequence[Tabs]:
        coded = OFFERS.in_code().values()
        return [*self.rows, *(Tabs([*filter(None, [o.applications]), *o.menu]) for o in coded)]

    def rows_for(self, user: Any) -> list[Tabs]:
        return [*super().rows_for(user), *(row for row in _of_offers(user) if row.links)]


def _of_offers(user: Any) -> Iterator[Tabs]:
    """Those that the user has, sells, or can apply for."""
    keys, can_apply = (
        {each.key for each in offers_of(user)},
        providers_taking_applications().exists(),
    )
    for offer in OFFERS.in_code().values():
        is_in_use = offer.key in keys
        asking = [offer.applications] if offer.applications and can_apply else []
        yield _shown_of(Tabs([*asking, *(offer.menu if is_in_use else ())], offer.name), user)


def _has_e_invoices(user: Any) -> bool:
    sellers = Provider.visible_to(user).filter(country__in=FORMATS)
    return sellers.exists() or Transmission.visible_to(user).exists()


# Tabs that only some installations or people need, by their URL's name.
_ONLY_IF: dict[str, Callable[[Any], bool]] = {
    "metered-month-list": has_meters,
    "deposit-list": lambda user: any(offer.key in DEPOSIT_TERMS for offer in offers_of(user)),
    "transmission-list": _has_e_invoices,
    "batch-list": _has_e_invoices,
}


def _shown_of(row: Tabs, user: Any) -> Tabs:
    answers: dict[object, bool] = {}

    def is_needed(link: Link) -> bool:
        condition = _ONLY_IF.get(link.url_name)
        if condition and condition not in answers:
            answers[condition] = condition(user)
        return answers.get(condition, True)

    return row._replace(links=[each for each in row.links if each.is_for(user) and is_needed(each)])


def _tabs(*links: Link) -> list[Tabs]:
    return [Tabs(links)]


HOME = Place(
    _("Home"),
    "home",
    _tabs(
        Link(_("Inbox"), "home", VIEW),
        Link(_("Deadlines"), "calendar", VIEW),
    ),
)
CUSTOMERS = Place(
    _("Customers"),
    "building",
    _tabs(
        Link(_("Customers"), "customer-list", OVERSEE),
        Link(_("Agreements"), "agreement-list", OVERSEE),
        Link(_("Contacts"), "contact-list", OVERSEE),
    ),
)
DEALS = Place(
    _("Deals and renewals"),
    "writing-sign",
    _tabs(
        Link(_("Sales quotes"), "sales-quote-list", VIEW),
        Link(_("Renewals"), "renewal-list", VIEW),
        Link(_("Agreed prices"), "agreed-price-list", VIEW),
        Link(_("Repricing"), "repricing-list", VIEW),
        Link(_("Indexes"), "index-value-list", OVERSEE),
    ),
    Permission.SELL,
)
ORDERS = Place(
    _("Orders and quotes"),
    "clipboard-text",
    _tabs(
        Link(_("Orders and quotes"), "order-list", VIEW),
        Link(_("Projects"), "project-list", VIEW),
        Link(_("Sites"), "site-list", VIEW),
        Link(_("Purchasing rules"), "purchasing-rule-list", VIEW),
    ),
)
DELIVERY = Place(
    _("Delivery"),
    "list-check",
    _tabs(
        Link(_("Work queue"), "queue", OVERSEE),
        Link(_("Tasks"), "task-list", OVERSEE),
        Link(_("Board"), "task-board", OVERSEE),
        Link(_("Workload"), "task-workload", OVERSEE),
    ),
    Permission.DELIVER,
)
SERVICES = Place(
    _("Services"),
    "route",
    _tabs(
        Link(_("Services"), "service-list", VIEW),
        Link(_("Meter readings"), "metered-month-list", VIEW),
    ),
)
FAULTS = Place(
    _("Faults"),
    "bolt",
    _tabs(
        Link(_("Fault board"), "board", OVERSEE),
        Link(_("Faults"), "ticket-list", VIEW),
        Link(_("Outages"), "outage-list", OVERSEE),
        Link(_("Planned works"), "works-list", VIEW),
    ),
    Permission.REPAIR,
)
INVOICES = Place(
    _("Invoices"),
    "file-invoice",
    _tabs(
        Link(_("Invoices"), "invoice-list", VIEW),
        Link(_("Balances"), "balance-list", VIEW),
        Link(_("Payments"), "payment-list", VIEW),
        Link(_("Bank"), "bank-entry-list", OVERSEE),
        Link(_("Overdue"), "overdue-list", OVERSEE),
        Link(_("Interest"), "interest-list", OVERSEE),
        CustomersLink(_("Charges and discounts"), "adjustment-list", VIEW),
        Link(_("Penalties"), "penalty-list", VIEW),
        Link(_("Disputes"), "dispute-list", VIEW),
        Link(_("Deposits"), "deposit-list", VIEW),
    ),
)
BILLING = Place(_("Billing"), "receipt", _tabs(*TABS), Permission.BILL)
REPORTS = Place(
    _("Reports"),
    "chart-bar",
    _tabs(*(each.link for each in DASHBOARDS), Link(_("Monthly reports"), "report", VIEW)),
)
OFFERS_PLACE = _OffersPlace(
    _("Offers"),
    "table",
    [
        Tabs(
            [
                Link(_("Own offers"), "own-offer-list", ADMINISTER),
                Link(_("Price lists"), "price-list-list", VIEW),
                Link(_("Calculators"), "calculator-list", VIEW),
            ],
            _("Prices"),
        )
    ],
    hub="offers",
)
SETTINGS = Place(
    _("Settings"),
    "settings",
    [
        Tabs(
            [
                Link(_("Providers"), "provider-list", ADMINISTER),
                Link(_("Tax rules"), "tax-rule-list", ADMINISTER),
                Link(_("Interest rates"), "interest-rate-list", ADMINISTER),
                Link(_("Ledger accounts"), "ledger-account-list", ADMINISTER),
                Link(_("Closing days"), "closing-day-list", OVERSEE),
                CustomersLink(_("Agreements"), "agreement-list", VIEW),
                CustomersLink(_("Contacts"), "contact-list", VIEW),
            ],
            _("Company"),
        ),
        Tabs(
            [
                Link(_("Users"), "user-list", Permission.MANAGE_USERS),
                Link(_("Sign-in policy"), "sign-in-policy", ADMINISTER),
                Link(_("Audit log"), "audit-list", ADMINISTER),
            ],
            _("People and access"),
        ),
        Tabs(
            [
                Link(_("Delivery plans"), "delivery-plan-list", ADMINISTER),
                Link(_("Circuit ids"), "circuit-pattern-list", ADMINISTER),
                Link(_("Custom fields"), "custom-field-list", ADMINISTER),
            ],
            _("Delivery and records"),
        ),
        Tabs(
            [
                Link(_("Imports"), "import-list", Permission.IMPORT),
                Link(_("Webhooks"), "webhook-list", Permission.MANAGE_USERS),
                Link(_("Jobs"), "job-list", ADMINISTER),
            ],
            _("Data in and out"),
        ),
        Tabs(
            [
                Link(_("Profile and API tokens"), "profile", VIEW),
                Link(_("Choose your notifications"), "notification-preferences", VIEW),
            ],
            _("Your account"),
        ),
    ],
    hub="settings",
)
PLACES = (
    *(HOME, CUSTOMERS, DEALS, ORDERS, DELIVERY, SERVICES, FAULTS),
    *(INVOICES, BILLING, REPORTS, OFFERS_PLACE, SETTINGS),
)
