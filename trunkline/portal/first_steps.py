"""What a new installation's admin has to do before anyone can order, and be invoiced."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import COLLEAGUE_ROLES, Permission, Role
from trunkline.billing.drafting.master_data import gaps_of
from trunkline.imports.importers import IMPORTS, import_link
from trunkline.imports.records import ListImporter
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


def is_setting_up(user: User) -> bool:
    """Until someone who works for a customer has joined."""
    customers_people = User.objects.filter(role__in=COLLEAGUE_ROLES)
    return user.has_perm(Permission.ADMINISTER) and not customers_people.exists()


def first_steps(user: User) -> list[Step]:
    if not is_setting_up(user):
        return []
    provider = Provider.objects.order_by("pk").first()
    return [*_for_the_seller(provider), *_for_the_first_customer(provider)]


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


def _for_the_first_customer(provider: Provider | None) -> list[Step]:
    agreement = Agreement.objects.filter(is_signed=True).order_by("pk").first()
    customer = agreement.customer if agreement else Customer.objects.order_by("pk").first()
    from_file = import_link("customers", Permission.ADMINISTER, _("Or import them all"))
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
            _("Only a customer's own people can order. This list goes once one has joined."),
        ),
    ]
