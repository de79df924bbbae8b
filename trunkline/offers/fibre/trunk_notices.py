"""A Tronc's notice ends every line on it that has no notice of its own (article 5.3.4)."""

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import subscribe
from trunkline.offers.fibre.product_keys import TERMINATION, TRUNK
from trunkline.orders.models import Order, OrderItem
from trunkline.orders.ordering.events import OrderClosed, OrderEvent, OrderPlaced
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.proposals.operations import review_price

_LABEL = _("Review the price of a Tronc's notice")


@subscribe(OrderPlaced, _LABEL, name="fibre.review_trunks_after_notice")
def review_trunks_after_notice(event: OrderPlaced) -> None:
    _review_trunks(event)


@subscribe(OrderClosed, _LABEL, name="fibre.review_trunks_after_withdrawal")
def review_trunks_after_withdrawal(event: OrderClosed) -> None:
    _review_trunks(event)


def _review_trunks(event: OrderEvent) -> None:
    """So that the customer hears of another price at once, and not on the last day."""
    notices = Order.objects.filter(product_key=TERMINATION)
    if notice := notices.filter(pk=event.order_id, delivered_on=None).first():
        of_trunks = notices.filter(
            agreement=notice.agreement_id,
            status__in=UNDER_WAY,
            pk__in=OrderItem.objects.filter(product_key=TRUNK).values("order"),
        )
        for order in of_trunks.select_for_update(no_key=True).order_by("pk"):
            review_price(order)
