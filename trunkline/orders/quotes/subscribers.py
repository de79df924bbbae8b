from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, OrderItem, Status
from trunkline.orders.ordering.events import (
    QuoteRanOut,
)
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.services.events import ServiceChanged


@subscribe(QuoteRanOut, _("Let a quote expire"), name="orders.expire_quote")
def expire_quote(event: QuoteRanOut) -> None:
    order = locked_order(event)
    if order.status == Status.QUOTED and not order.is_valid_quote:
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired."))


@subscribe(ServiceChanged, _("Let outdated quotes expire"), name="orders.expire_outdated_quotes")
def expire_outdated_quotes(event: ServiceChanged) -> None:
    items = OrderItem.objects.filter(service=event.service_id)
    quotes = Order.objects.filter(status=Status.QUOTED, pk__in=items.values("order"))
    for order in quotes.select_for_update(no_key=True):
        order.status = Status.EXPIRED
        order.save()
        timeline.record(order, SYSTEM, Phrase("The quote has expired, as its service has changed."))
