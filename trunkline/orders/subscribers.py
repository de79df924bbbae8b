from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.phrases import Phrase
from trunkline.orders import transitions
from trunkline.orders.events import (
    BillingDateCame,
    EffectiveDayCame,
    ProposalDecided,
    QuoteRanOut,
    ServiceChanged,
    TimeToContestEnded,
    TimeToQueryEnded,
)
from trunkline.orders.models import Order, OrderItem, Status
from trunkline.orders.operations import delivering, fulfilling, handling
from trunkline.orders.queries import locked_order


@subscribe(QuoteRanOut, _("Let a quote expire"))
def expire_quote(event: QuoteRanOut) -> None:
    order = locked_order(event)
    if order.status == Status.QUOTED and not order.is_valid_quote:
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired."))


@subscribe(ServiceChanged, _("Let outdated quotes expire"))
def expire_outdated_quotes(event: ServiceChanged) -> None:
    items = OrderItem.objects.filter(service=event.service_id)
    quotes = Order.objects.filter(status=Status.QUOTED, pk__in=items.values("order"))
    for order in quotes.select_for_update(no_key=True):
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired, as its service has changed."))


@subscribe(TimeToQueryEnded, _("Accept an order that was not queried"))
def accept_unquestioned(event: TimeToQueryEnded) -> None:
    order = locked_order(event)
    was_questioned = order.question or order.proposals.exists()
    time_to_query = order.product.accepted_unless_queried_within(order.tariff)
    if (
        order.placed_at
        and time_to_query
        and not was_questioned
        and transitions.ACCEPT.is_open(order)
    ):
        handling.accept(actor=SYSTEM, order=order, at=order.placed_at + time_to_query)


@subscribe(ProposalDecided, _("Act on the answer to a proposal"))
def accept_what_needs_no_work(event: ProposalDecided) -> None:
    order = locked_order(event)
    if order.effective_on and transitions.ACCEPT.is_open(order):
        handling.accept(actor=SYSTEM, order=order)


@subscribe(TimeToContestEnded, _("Confirm an uncontested delivery"))
def confirm_uncontested(event: TimeToContestEnded) -> None:
    order = locked_order(event)
    if order.status == Status.READY and not transitions.CONTEST_DELIVERY.is_open(order):
        delivering.confirm_delivery(actor=SYSTEM, order=order)


@subscribe(EffectiveDayCame, _("Put an order into effect"))
def take_effect(event: EffectiveDayCame) -> None:
    order = locked_order(event)
    if order.is_under_way and (day := order.effective_on):
        fulfilling.fulfil(SYSTEM, order, day)
        sentence = Phrase("In effect from {day}.", day=day)
        timeline.record(order, SYSTEM, sentence, tell=order.both_sides())


@subscribe(BillingDateCame, _("Start billing despite a delay"))
def bill_despite_delay(event: BillingDateCame) -> None:
    order = locked_order(event)
    if order.is_billed and order.status == Status.PROPOSED:
        handling.resume(actor=SYSTEM, order=order, reason="")
    if order.is_open:
        fulfilling.start_billing_if_due(order)
