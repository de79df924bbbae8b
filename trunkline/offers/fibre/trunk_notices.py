"""Notices that rest on other orders.

A Tronc's notice ends every line on it that has no notice of its own (article 5.3.4), and a line's
is free once its move is delivered (Annexe 6 §3).
"""

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import publish, subscribe
from trunkline.offers.fibre.product_keys import MOVE, TERMINATION, TRUNK
from trunkline.orders.models import Order, OrderItem
from trunkline.orders.ordering.events import (
    EffectiveDayCame,
    OrderClosed,
    OrderEvent,
    OrderPlaced,
    ReadinessChanged,
)
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.proposals.operations import review_price

_LABEL = _("Review the price of a Tronc's notice")
_TO_TAKE_EFFECT = _("Put an order into effect")


@subscribe(OrderPlaced, _LABEL, name="fibre.review_trunks_after_notice")
def review_trunks_after_notice(event: OrderPlaced) -> None:
    _review_trunks(event)


@subscribe(OrderClosed, _LABEL, name="fibre.review_trunks_after_withdrawal")
def review_trunks_after_withdrawal(event: OrderClosed) -> None:
    _review_trunks(event)


@subscribe(OrderClosed, _TO_TAKE_EFFECT, name="fibre.resume_notices_after_closing")
def resume_notices_after_closing(event: OrderClosed) -> None:
    _resume_notices(event)


@subscribe(ReadinessChanged, _TO_TAKE_EFFECT, name="fibre.resume_notices_after_contest")
def resume_notices_after_contest(event: ReadinessChanged) -> None:
    _resume_notices(event)


def _resume_notices(event: OrderEvent) -> None:
    """Those whose day has come may have waited for this order."""
    orders = Order.objects.filter(product_key__in=(TERMINATION, MOVE))
    if settled := orders.filter(pk=event.order_id).first():
        due = orders.filter(
            agreement=settled.agreement_id,
            status__in=UNDER_WAY,
            effective_on__lte=settled.agreement.today,
        )
        for order_id in due.exclude(accepted_at=None).values_list("pk", flat=True):
            publish(EffectiveDayCame(order_id=order_id))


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
