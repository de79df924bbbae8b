from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.phrases import Phrase
from trunkline.orders import transitions
from trunkline.orders.events import QuoteRanOut, TimeToContestEnded, TimeToQueryEnded
from trunkline.orders.models import Order, Status
from trunkline.orders.operations import delivering, handling


@subscribe(QuoteRanOut)
def expire_quote(event: QuoteRanOut) -> None:
    order = Order.objects.select_for_update().get(pk=event.order_id)
    if order.status == Status.QUOTED and not order.is_valid_quote:
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired."))


@subscribe(TimeToQueryEnded)
def accept_unquestioned(event: TimeToQueryEnded) -> None:
    order = Order.objects.select_for_update(no_key=True).get(pk=event.order_id)
    was_questioned = order.question or order.proposals.exists()
    time_to_query = order.product.accepted_unless_queried_within(order.tariff)
    if (
        order.placed_at
        and time_to_query
        and not was_questioned
        and transitions.ACCEPT.is_open(order)
    ):
        handling.accept(actor=SYSTEM, order=order, at=order.placed_at + time_to_query)


@subscribe(TimeToContestEnded)
def confirm_uncontested(event: TimeToContestEnded) -> None:
    order = Order.objects.select_for_update(no_key=True).get(pk=event.order_id)
    if order.status == Status.READY and not transitions.CONTEST_DELIVERY.is_open(order):
        delivering.confirm_delivery(actor=SYSTEM, order=order)
