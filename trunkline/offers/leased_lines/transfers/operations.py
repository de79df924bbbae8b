from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import price_list_for, tariff_today
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.figures import Figure
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.leased_lines.agreements import begin_under
from trunkline.offers.leased_lines.models import Transfer
from trunkline.offers.leased_lines.plants.holdings import Holding, holdings_named, latest
from trunkline.offers.leased_lines.plants.plant import ROOT
from trunkline.offers.leased_lines.product_keys import OFFER_KEY, PLANTS, TAKEOVER
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.rules.change import takeover_fee
from trunkline.offers.leased_lines.schemas.changes import TakeoverOrder
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.prices.moves import without_negotiated
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.changes import require_turn
from trunkline.spreadsheets.tables import plain

_OFFERED = (Transfer.Status.OFFERED,)


def _is_giver(actor: User, transfer: Transfer) -> bool:
    return actor.customer_id in (None, transfer.agreement.customer_id)


def _is_taker(actor: User, transfer: Transfer) -> bool:
    return actor.customer_id in (None, transfer.to_agreement.customer_id)


ACCEPT = Transition(Permission.ORDER, _OFFERED, Transfer.Status.ACCEPTED, by=_is_taker)
DECLINE = Transition(Permission.ORDER, _OFFERED, Transfer.Status.DECLINED, by=_is_taker)
WITHDRAW = Transition(Permission.ORDER, _OFFERED, Transfer.Status.WITHDRAWN, by=_is_giver)


@transaction.atomic
def offer_transfer(
    *,
    actor: User,
    agreement: Agreement,
    services: Iterable[Service],
    contract: str,
    vat_number: str,
    first_day: date,
) -> Transfer:
    begin_under(actor, agreement)
    tomorrow = agreement.today + DAY
    require_within(first_day, Span(tomorrow, tomorrow + FURTHEST_DATE), "first_day")
    holdings = holdings_named([service.reference for service in services], agreement, PLANTS)
    transfer = Transfer.objects.create(
        agreement=agreement,
        reference=next_reference("TKO", agreement.today.year),
        to_agreement=_taker(agreement, contract, vat_number),
        services=[held.services[ROOT].reference for held in holdings],
        descriptions=[_description(held) for held in holdings],
        first_day=first_day,
    )
    _tell(transfer, actor, Phrase("Services are offered for takeover from {day}.", day=first_day))
    return transfer


def transfer_fee(transfer: Transfer) -> Figure:
    return takeover_fee(len(transfer.services), tariff_today(transfer.to_agreement))


@transaction.atomic
def accept_transfer(*, actor: User, transfer: Transfer, shown_fee: Decimal | None = None) -> None:
    """`shown_fee` is what the new owner was told; they are never charged more."""
    # Both, in one order, so that neither side's next order can slip in between.
    for agreement in sorted([transfer.agreement, transfer.to_agreement], key=lambda each: each.pk):
        lock(agreement)
    ACCEPT.begin(actor, transfer)
    taker = transfer.to_agreement
    begin_under(actor, taker)
    if shown_fee is not None and (fee := transfer_fee(transfer).amount) > shown_fee:
        message = _("The fee is now %(fee)s. Nothing was taken over.")
        raise WrongState(message % {"fee": formatting.money(fee, transfer.currency)})
    today = taker.today
    transfer.first_day = max(transfer.first_day, today + DAY)
    facts = LeasedLineFacts(
        spend_band=band_on(taker, today),
        requested_on=today,
        is_placed=True,
        former_agreement=transfer.agreement_id,
    )
    transfer.order = open_agreed_order(
        actor=SYSTEM,
        agreement=taker,
        product=PRODUCTS[TAKEOVER],
        request=TakeoverOrder(first_day=transfer.first_day, services=transfer.services),
        price_list=price_list_for(taker),
        facts=facts.to_json(),
        ordered_by=actor,
    )
    try:
        require_turn(transfer.order)
    except WrongState:
        raise WrongState(
            _("An order is still open for one of these services. Accept once it is done.")
        ) from None
    transfer.save()
    _tell(
        transfer,
        actor,
        Phrase("The takeover is accepted, and takes effect on {day}.", day=transfer.first_day),
    )


@transaction.atomic
def decline_transfer(*, actor: User, transfer: Transfer) -> None:
    DECLINE.begin(actor, transfer)
    transfer.save()
    _tell(transfer, actor, Phrase("The takeover is declined."))


@transaction.atomic
def withdraw_transfer(*, actor: User, transfer: Transfer) -> None:
    WITHDRAW.begin(actor, transfer)
    transfer.save()
    _tell(transfer, actor, Phrase("The offer is withdrawn."))


@subscribe(OrderClosed, _("Follow up a takeover"), name="leased_lines.follow_takeover")
def follow_takeover(event: OrderClosed) -> None:
    for transfer in Transfer.objects.filter(order=event.order_id, order__delivered_on=None):
        transfer.status = Transfer.Status.DECLINED
        transfer.save()
        _tell(transfer, SYSTEM, Phrase("The takeover is declined."))


@subscribe(OrderClosed, _("Follow up a takeover"), name="leased_lines.withdraw_outdated_offers")
def withdraw_outdated_offers(event: OrderClosed) -> None:
    """The other side would accept a fee or a term that they were never shown."""
    order = Order.objects.get(pk=event.order_id)
    if not order.delivered_on:
        return
    offered = Transfer.objects.filter(
        agreement__provider=order.agreement.provider_id, status=Transfer.Status.OFFERED
    )
    changed = order.items.values_list("service__reference", flat=True)
    for transfer in offered.select_for_update(no_key=True, of=["self"]).order_by("pk"):
        if set(changed) & set(transfer.services) and not _is_as_offered(transfer):
            transfer.status = Transfer.Status.WITHDRAWN
            transfer.save()
            sentence = Phrase("Withdrawn, since the services are no longer as they were offered.")
            _tell(transfer, SYSTEM, sentence)


def _is_as_offered(transfer: Transfer) -> bool:
    try:
        holdings = holdings_named(transfer.services, transfer.agreement, PLANTS)
    except InvalidInput:
        return False
    return [str(_description(held)) for held in holdings] == list(map(str, transfer.descriptions))


def _taker(giver: Agreement, contract: str, vat_number: str) -> Agreement:
    """Both numbers must match, so that nobody can browse the provider's customers."""
    others = Agreement.objects.filter(provider=giver.provider_id, offer_key=OFFER_KEY).exclude(
        customer=giver.customer_id
    )
    taker = others.filter(reference__iexact=contract).first()
    if (
        taker
        and taker.is_in_force
        and plain(vat_number)
        in (plain(taker.customer.vat_number), plain(taker.customer.vat_number[2:]))
    ):
        return taker
    raise InvalidInput(
        _("No other customer has a leased-line contract with these two numbers."), field="contract"
    )


def _description(held: Holding) -> Phrase:
    """At the price that the new owner will pay, since a negotiated one is private."""
    root = held.services[ROOT]
    lines = (line for part in held.services.values() for line in latest(part).lines)
    return Phrase(
        "{service}, {label}: {monthly} a month, committed until {day}.",
        service=root.reference,
        label=root.label,
        monthly=Money(total(without_negotiated(line).amount for line in lines), root.currency),
        day=max(part.committed_until or part.started_on for part in held.services.values()),
    )


def _tell(transfer: Transfer, actor: Actor, sentence: Phrase) -> None:
    timeline.record(
        transfer,
        actor,
        sentence,
        tell=[*transfer.customer_addresses(), transfer.to_agreement.customer.email],
    )
