"""What a new installation's admin has to do before anyone can order, and be invoiced."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import COLLEAGUE_ROLES, Permission, Role
from trunkline.billing.drafting.master_data import address_for_missing_tax_rule, gaps_of
from trunkline.imports.importers import IMPORTS, import_link
from trunkline.imports.records import ListImporter
from trunkline.orders.models import Order
from trunkline.web.pages import Link


class Step(NamedTuple):
    """One step of a new installation's checklist.

    Without a `url`, it waits for an earlier one. `other_way` leads to the same end.
    """

    text: StrOrPromise
    is_done: bool
    url: str = ""
    hint: StrOrPromise = ""
    other_way: Link | None = None

    @property
    def path(self) -> str:
        return self.url.partition("?")[0]


def is_setting_up(user: User) -> bool:
    """Until someone who works for a customer has joined, or staff have keyed in an order."""
    return (
        user.has_perm(Permission.ADMINISTER)
        and not User.objects.filter(role__in=COLLEAGUE_ROLES).exists()
        and not Order.objects.filter(placed_at__isnull=False).exists()
    )


def first_steps(user: User) -> list[Step]:
    if not is_setting_up(user):
        return []
    provider = Provider.objects.order_by("pk").first()
    return [*_for_the_seller(provider), *_for_the_first_customer(provider, user)]


def next_step(user: User) -> Step | None:
    return next((step for step in first_steps(user) if step.url and not step.is_done), None)


def _for_the_seller(provider: Provider | None) -> list[Step]:
    has_chosen = provider is not None and provider.has_chosen_offers
    steps = [
        Step(_("Add your company"), provider is not None, reverse("provider-add")),
        Step(
            _("Say what you sell"),
            has_chosen,
            reverse("provider-offers", args=[provider.pk]) if provider else "",
            _("Your own offers, or those that come with Trunkline. The others are then hidden."),
        ),
    ]
    if provider and (url := address_for_missing_tax_rule(provider)):
        hint = _("Invoices need your country's rate. If it has no such tax, enter 0.")
        steps.append(Step(_("Add a tax rule"), False, url, hint))
    return [*steps, *_for_the_offers(provider)] if provider and has_chosen else steps


def _for_the_offers(provider: Provider) -> Iterator[Step]:
    if provider.sells_own_offers:
        yield Step(
            _("Enter your own offer"),
            any(offer.is_own for offer in OFFERS),
            reverse("own-offer-list"),
            _("Begin with a starter, or with nothing but your tariff sheet."),
        )
    for each in IMPORTS:
        if isinstance(each, ListImporter) and each.need and provider.sells(each.need.offer_key):
            is_done = each.model._default_manager.filter(provider=provider).exists()
            yield Step(each.need.text, is_done, reverse(each.list_name), each.need.hint)
    if any(offer.applications and provider.sells(offer.key) for offer in OFFERS):
        yield Step(
            _("Take requests for interconnection"),
            provider.takes_applications,
            provider.get_absolute_url(),
            _("Anyone can then register, to file one."),
        )


def _for_the_first_customer(provider: Provider | None, user: User) -> list[Step]:
    agreement = Agreement.objects.filter(is_signed=True).order_by("pk").first()
    customer = agreement.customer if agreement else Customer.objects.order_by("pk").first()
    from_file = import_link("customers", Permission.ADMINISTER, _("Or import them all"))
    keying_in = Link(_("Or enter an order for them"), "order-new", Permission.ORDER)
    gaps = gaps_of(agreement) if agreement else []
    return [
        Step(
            _("Add a customer"),
            customer is not None,
            reverse("customer-add") if provider else "",
            other_way=from_file,
        ),
        Step(
            _("Add their agreement for an offer"),
            agreement is not None,
            f"{reverse('agreement-add')}?customer={customer.pk}" if provider and customer else "",
        ),
        Step(
            _("Complete what their invoices need"),
            agreement is not None and not gaps,
            agreement.get_absolute_url() if agreement else "",
            " ".join(gaps),
        ),
        Step(
            _("Invite someone who works for them"),
            False,
            f"{reverse('invitation-add')}?customer={agreement.customer_id}&role={Role.ACCOUNT_ADMIN}"
            if agreement
            else "",
            _("This list goes once one of them has joined, or an order is placed."),
            keying_in if user.has_perm(Permission.ORDER) else None,
        ),
    ]
