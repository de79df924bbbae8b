from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.receipts import ReceivedBy
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.billing.events import DocumentIssued
from trunkline.billing.models import Line
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order
from trunkline.orders.ordering.cancellation import lapse
from trunkline.orders.ordering.events import (
    OrderAccepted,
    OrderClosed,
    OrderCorrected,
    OrderPlaced,
    ReadinessChanged,
)
from trunkline.orders.ordering.queries import locked_order
from trunkline.sla.delivery import delivery_clock
from trunkline.sla.delivery.events import DeliveryDateNear, DeliveryLate, WaitedTooLong
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.models import Penalty

STOP_CLOCK = "sla.stop_delivery_clock"


def _is_running(order: Order) -> bool:
    return order.is_under_way and not order.is_clock_stopped


@subscribe(OrderPlaced, _("Start the delivery clock"), name="sla.start_clock_on_receipt")
def start_clock_on_receipt(event: OrderPlaced) -> None:
    start_clock(locked_order(event))


@subscribe(OrderAccepted, _("Start the delivery clock"), name="sla.start_clock_on_acceptance")
def start_clock_on_acceptance(event: OrderAccepted) -> None:
    start_clock(locked_order(event))


@subscribe(ReadinessChanged, _("Assess the delivery"), name="sla.follow_readiness")
def follow_readiness(event: ReadinessChanged) -> None:
    order = locked_order(event)
    delivery_clock.assess_delivery(order)
    if order.due_on and order.is_under_way:
        delivery_clock.watch_lateness(order, order.due_on + DAY)


def start_clock(order: Order) -> None:
    if not order.awaits_dates or order.product_key not in DELIVERY_TERMS:
        return
    dates = delivery_clock.set_deadline(order)
    sentence = Phrase(
        "Delivery is due by {due}. {start_word}: {start}. {advice}",
        advice=dates.advice or "",
        due=order.due_on,
        start_word=order.product.vocabulary.clock_start.word,
        start=order.clock_starts_on,
    )
    is_news = order.received_by != ReceivedBy.MOVED_IN
    timeline.record(order, SYSTEM, sentence, tell=order.customer_addresses() if is_news else ())


@subscribe(DeliveryDateNear, _("Warn of the delivery date"), name="sla.warn_of_delivery_date")
def warn_of_delivery_date(event: DeliveryDateNear) -> None:
    order = locked_order(event)
    if not (_is_running(order) and order.due_on):
        return
    if order.due_on - delivery_clock.WARNING_AHEAD <= order.agreement.today <= order.due_on:
        sentence = Phrase("The deadline is near: delivery is due by {due}.", due=order.due_on)
        timeline.record(order, SYSTEM, sentence, private=True, tell=order.staff_addresses())


@subscribe(DeliveryLate, _("Count a day of delay"), name="sla.count_day_of_delay")
def count_day_of_delay(event: DeliveryLate) -> None:
    order = locked_order(event)
    today = order.agreement.today
    if not (_is_running(order) and order.due_on and order.due_on < today):
        return
    sentence = Phrase("The due date, {due}, has passed.", due=order.due_on)
    if not timeline.has_recorded(order, sentence):
        timeline.record(order, SYSTEM, sentence, tell=order.both_sides())
    delivery_clock.assess_delivery(order)
    delivery_clock.watch_lateness(order, today + DAY)


@subscribe(
    WaitedTooLong, _("Cancel an order that waited too long"), name="sla.cancel_blocked_order"
)
def cancel_blocked_order(event: WaitedTooLong) -> None:
    order = locked_order(event)
    blocking = [d for d in order.delays.all() if d.is_ongoing and d.cause.can_cancel_order]
    if not (order.is_open and blocking and order.clock_starts_on):
        return
    last_day = DELIVERY_TERMS[order.product_key].waits_until(order.clock_starts_on, order.tariff)
    cause = Phrase(
        "Order cancelled. The provider could wait only until {day}: {cause} ({source}).",
        day=last_day,
        cause=blocking[0].cause.label,
        source=blocking[0].cause.clause,
    )
    lapse(order=order, day=max(last_day + DAY, blocking[0].started_on or last_day), cause=cause)


@subscribe(OrderClosed, _("Stop the delivery clock"), name=STOP_CLOCK)
def stop_delivery_clock(event: OrderClosed) -> None:
    order = locked_order(event)
    if not order.is_open:
        delivery_clock.stop(order)
        delivery_clock.assess_delivery(order)


@subscribe(OrderCorrected, _("Assess the delivery"), name="sla.follow_corrected_order")
def follow_corrected_order(event: OrderCorrected) -> None:
    order = locked_order(event)
    if (before := order.due_on) is None or not (order.is_open or order.delivered_on):
        return
    delivery_clock.start_again(order)
    if order.due_on != before:
        sentence = Phrase(
            "The due date moves from {before} to {after}. {what}",
            before=before,
            after=order.due_on,
            what=Phrase("The order was corrected."),
        )
        timeline.record(order, SYSTEM, sentence, tell=order.customer_addresses())


@subscribe(DocumentIssued, _("Start the time to claim a penalty"), name="sla.start_claim_period")
def start_claim_period(event: DocumentIssued) -> None:
    """The time to claim for a late delivery runs from the service's first invoice."""
    billed = Line.objects.filter(document=event.document_id).values("item_reference")
    waiting = Penalty.objects.filter(
        kind=Penalty.Kind.DELIVERY,
        status=Penalty.Status.CLAIMABLE,
        claim_until=None,
        order__items__service__reference__in=billed,
    )
    for order in Order.objects.filter(pk__in=waiting.values("order")):
        delivery_clock.assess_delivery(order)
