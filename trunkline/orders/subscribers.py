from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.phrases import Phrase
from trunkline.orders.events import QuoteRanOut
from trunkline.orders.models import Order, Status


@subscribe(QuoteRanOut)
def expire_quote(event: QuoteRanOut) -> None:
    order = Order.objects.select_for_update().get(pk=event.order_id)
    if order.status == Status.QUOTED and not order.is_valid_quote:
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired."))
