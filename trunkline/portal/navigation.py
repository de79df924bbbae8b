"""What surrounds every page: the menu, and the demo's clock."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.branding.queries import brand_among, sellers_to
from trunkline.accounts.models import SignInPolicy, User
from trunkline.accounts.offers import OFFERS, Offer
from trunkline.accounts.operations.registering import providers_taking_applications
from trunkline.accounts.queries import offers_of
from trunkline.accounts.roles import Permission
from trunkline.activity.notifications.operations import unread
from trunkline.billing.deposits.terms import DEPOSIT_TERMS
from trunkline.core import clock
from trunkline.portal.demo import cast, controls
from trunkline.portal.first_steps import is_setting_up
from trunkline.usage.meters.queries import has_meters
from trunkline.web.addresses import address
from trunkline.web.pages import Link

VIEW, OVERSEE = Permission.VIEW, Permission.OVERSEE
MOST_UNREAD_COUNTED = 100


def _links_of_offers(user: Any, offers: list[Offer]) -> list[Link]:
    """Those of the offers that the user has, sells, or can apply for."""
    can_apply = providers_taking_applications().exists()
    applications = [offer.applications for offer in OFFERS if offer.applications and can_apply]
    links = [*applications, *(link for offer in offers for link in offer.menu)]
    return list({link.url_name: link for link in links if user.has_perm(link.permission)}.values())


def _groups(user: Any) -> list[tuple[StrOrPromise, list[Link]]]:
    meters = Link(_("Meter readings"), "metered-month-list", VIEW, "chart-bar")
    offers = offers_of(user)
    has_deposits = any(offer.key in DEPOSIT_TERMS for offer in offers)
    return [
        (
            "",
            [
                Link(_("Home"), "home", VIEW, "home"),
                Link(_("Work queue"), "queue", OVERSEE, "list-check"),
                Link(_("Orders and quotes"), "order-list", VIEW, "clipboard-text"),
                Link(_("Services"), "service-list", VIEW, "route"),
                Link(_("Deals and renewals"), "sales-quote-list", VIEW, "writing-sign"),
                *([meters] if has_meters(user) else []),
                Link(_("Deadlines"), "calendar", VIEW, "calendar-due"),
            ],
        ),
        (
            _("Service levels"),
            [
                Link(_("Fault board"), "board", OVERSEE, "alarm"),
                Link(_("Faults"), "ticket-list", VIEW, "bolt"),
                Link(_("Outages"), "outage-list", OVERSEE, "affiliate"),
                Link(_("Planned works"), "works-list", VIEW, "clock"),
                Link(_("Reports"), "report", VIEW, "chart-bar"),
            ],
        ),
        (
            _("Money"),
            [
                Link(_("Penalties"), "penalty-list", VIEW, "scale"),
                Link(_("Invoices"), "invoice-list", VIEW, "file-invoice"),
                Link(_("Disputes"), "dispute-list", VIEW, "mail"),
                Link(_("Balances"), "balance-list", VIEW, "receipt-tax"),
                *[Link(_("Deposits"), "deposit-list", VIEW, "building")] * has_deposits,
                Link(_("Billing"), "billing", OVERSEE, "receipt"),
            ],
        ),
        (
            _("Offers"),
            [
                Link(_("Own offers"), "own-offer-list", Permission.ADMINISTER, "writing-sign"),
                Link(_("Price lists"), "price-list-list", VIEW, "table"),
                Link(_("Calculators"), "calculator-list", VIEW, "calculator"),
                *_links_of_offers(user, offers),
                Link(
                    _("Delivery and records"), "delivery-plan-list", Permission.ADMINISTER, "route"
                ),
                Link(_("Closing days"), "closing-day-list", OVERSEE, "calendar-off"),
                Link(_("Tax rules"), "tax-rule-list", Permission.ADMINISTER, "receipt-tax"),
            ],
        ),
        (
            _("Accounts"),
            [
                Link(_("Providers"), "provider-list", Permission.ADMINISTER, "antenna"),
                Link(_("Customers"), "customer-list", OVERSEE, "building"),
                Link(_("Agreements"), "agreement-list", VIEW, "writing-sign"),
                Link(_("Contacts"), "contact-list", Permission.KEEP_CONTACTS, "mail"),
                Link(_("Users"), "user-list", Permission.MANAGE_USERS, "users"),
                Link(_("Imports"), "import-list", Permission.IMPORT, "table"),
                Link(_("Webhooks"), "webhook-list", Permission.MANAGE_USERS, "webhook"),
                Link(_("Jobs"), "job-list", Permission.ADMINISTER, "list-check"),
                Link(_("Audit log"), "audit-list", Permission.ADMINISTER, "shield-lock"),
            ],
        ),
    ]


def _menu(request: HttpRequest) -> list[tuple[StrOrPromise, list[dict[str, object]]]]:
    def entry(link: Link) -> dict[str, Any]:
        url = address(link.url_name)
        is_here = request.path == url or (url != "/" and request.path.startswith(url))
        return {"link": link, "url": url, "is_here": is_here}

    return [
        (title, [entry(link) for link in links if request.user.has_perm(link.permission)])
        for title, links in _groups(request.user)
    ]


def frame(request: HttpRequest) -> dict[str, object]:
    user: Any = getattr(request, "user", None)
    sellers = cache(lambda: list(sellers_to(user)) if isinstance(user, User) else [])
    context: dict[str, Any] = {
        "brand": cache(lambda: brand_among(sellers())),
        "has_terms_of_sale": lambda: any(seller.terms_of_sale for seller in sellers()),
        "menu": lambda: _menu(request),
        "count_unread": lambda: unread(user)[:MOST_UNREAD_COUNTED].count(),
        "single_sign_on": settings.SINGLE_SIGN_ON_NAME,
        "must_use_app": lambda: SignInPolicy.current().binds(user),
        "offer_links": lambda: _links_of_offers(user, offers_of(user)),
        "is_setting_up": lambda: is_setting_up(user),
        "can_register": providers_taking_applications().exists,
    }
    if settings.DEMO:
        context["demo"] = {
            "now": clock.now().astimezone(cast.ZONE),
            "jumps": controls.JUMPS,
            "sign_ins": cast.SIGN_INS,
            "password": cast.PASSWORD,
        }
    return context
