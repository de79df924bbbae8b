"""Correcting an order: its delivery, its time of receipt, or that it was entered or closed."""

from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.receipts import Receipt, as_received
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule, unschedule
from trunkline.activity.keying_in import OLDEST
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import take_back_charges
from trunkline.billing.models import Charge
from trunkline.core import clock, formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput, NotOffered, Refusal
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.orders.corrections.reworking import reworking
from trunkline.orders.corrections.terms import correction_terms
from trunkline.orders.delivery.fulfilment import bill_from, close
from trunkline.orders.delivery.operations import require_possible
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering import events
from trunkline.orders.ordering.handling import watch_time_to_query
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.ordering.printouts import issue_delivery_report, issue_order_form
from trunkline.orders.ordering.transitions import status_with_staff
from trunkline.orders.plans import Effect
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.quotes.pricing import plan_again
from trunkline.orders.services.changes import require_turn

_ENDED = (Status.CANCELLED, Status.REJECTED)

CORRECT_DELIVERY = Transition(
    Permission.DELIVER,
    (Status.READY, Status.DELIVERED),
    when=lambda order: order.effective_on is None,
    unless=gettext_lazy("This took effect by itself. Void it, or correct the service's last day."),
)
CORRECT_RECEIPT = Transition(Permission.DELIVER, STANDING)
REINSTATE = Transition(Permission.DELIVER, (*_ENDED, Status.VOID))
VOID = Transition(Permission.DELIVER, (*STANDING, *_ENDED))


@transaction.atomic
def correct_delivery(*, actor: User, order: Order, delivered_on: date, reason: str) -> None:
    lock(order.agreement)
    CORRECT_DELIVERY.begin(actor, order)
    before = order.ready_on
    if delivered_on == before:
        raise InvalidInput(_("This changes nothing."), field="delivered_on")
    _require_deliverable_on(order, delivered_on)
    order.ready_on = delivered_on
    planned = order.billed_from or _billing_day_noted(order)
    billed_from = planned if planned and planned < delivered_on else None
    if planned:
        order.handover["billed_from"] = str(planned)
    sentence = Phrase(
        "The day of delivery is corrected from {before} to {after}.",
        before=before,
        after=delivered_on,
    )
    if order.delivered_on:
        # Else their timelines would give two first days, and no reason.
        for service in Service.objects.filter(order_items__order=order, parent=None).distinct():
            timeline.record(service, actor, sentence)
    if order.delivered_on or billed_from != order.billed_from:
        new_day = billed_from or (delivered_on if order.delivered_on else None)
        with reworking(actor, order, new_day):
            order.billed_from = billed_from
            order.delivered_on = order.delivered_on and delivered_on
    order.save()
    report = [issue_delivery_report(order)] if order.delivered_on else []
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides(), enclose=report)
    publish(events.OrderCorrected(order_id=order.pk))


def _require_deliverable_on(order: Order, day: date) -> None:
    """Staff may have pressed "Accept" late, which matters only where it starts the clock."""
    first, what = (
        order.placed_on,
        _("The order was received on %(day)s. No delivery comes before that."),
    )
    if order.product.vocabulary.starts_on_acceptance and order.accepted_on:
        first, what = (
            order.accepted_on,
            _("The order was accepted on %(day)s. No delivery comes before that."),
        )
    if day < first:
        message = what % {"day": formatting.day(first)}
        raise InvalidInput(message, field="delivered_on")
    require_within(day, Span(first, order.agreement.today), "delivered_on")
    require_possible(order, day)


def _billing_day_noted(order: Order) -> date | None:
    noted = order.handover.get("billed_from")
    return date.fromisoformat(noted) if noted else None


@transaction.atomic
def undo_delivery(*, actor: User, order: Order, reason: str) -> None:
    """The order is in progress again, against the same due date."""
    lock(order.agreement)
    CORRECT_DELIVERY.begin(actor, order)
    day, planned = order.ready_on, order.billed_from or _billing_day_noted(order)
    was_carried_out = order.status == Status.DELIVERED
    unschedule(f"{order.reference}:contest")
    if was_carried_out:
        with reworking(actor, order, order.billed_from):
            order.status, order.delivered_on = Status.ACCEPTED, None
    order.status, order.ready_on, order.contest_until, order.handover = (
        Status.ACCEPTED,
        None,
        None,
        {},
    )
    order.save()
    if planned and not order.billed_from:
        bill_from(order, planned)
    if was_carried_out:
        open_again(order)
    sentence = Phrase("The delivery of {day} was recorded by mistake, and is undone.", day=day)
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides())
    publish(events.ReadinessChanged(order_id=order.pk))
    publish(events.OrderCorrected(order_id=order.pk))


@transaction.atomic
def void_order(*, actor: User, order: Order, reason: str) -> None:
    """As if it had never been entered: nothing is charged for it, and no penalty is due."""
    lock(order.agreement)
    VOID.begin(actor, order)
    make_void(actor, order, reason)


def make_void(actor: User, order: Order, reason: str) -> None:
    """Part of an operation that has checked the actor, and locked the order."""
    if _has_services(order):
        with reworking(actor, order, None):
            order.status, order.delivered_on, order.billed_from = Status.VOID, None, None
    elif order.status in _ENDED:
        correction_terms(order.agreement.offer_key).take_back(order)
    order.status, order.cancellation_fee, order.cancellation_steps = Status.VOID, None, []
    order.ready_on = order.contest_until = order.billed_from = None
    close(order)
    sentence = Phrase("Void: the order was entered by mistake. Nothing is charged for it.")
    take_back_charges(Charge.objects.filter(item_reference=order.reference), sentence)
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides())


def _has_services(order: Order) -> bool:
    begun = order.items.filter(effect=Effect.START).exclude(service=None)
    return order.status == Status.DELIVERED or begun.exists()


@transaction.atomic
def reinstate_order(*, actor: User, order: Order, reason: str) -> None:
    """At its own price and with its own dates, as if it had stayed open."""
    lock(order.agreement)
    REINSTATE.begin(actor, order)
    status = status_with_staff(order)
    order.cancellation_fee, order.cancellation_steps = None, []
    if _has_services(order):
        with reworking(actor, order, order.billed_from):
            order.status = status
    else:
        correction_terms(order.agreement.offer_key).take_back(order)
        order.status = status
        order.save()
        _require_as_ordered(order)
        if planned := order.billed_from:
            order.billed_from = None
            bill_from(order, planned)
    open_again(order)
    sentence = Phrase("The order is reinstated.")
    fee = Charge.objects.filter(item_reference=order.reference, source=f"{order}:cancellation")
    take_back_charges(fee, sentence)
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides())
    publish(events.OrderCorrected(order_id=order.pk))


def _require_as_ordered(order: Order) -> None:
    """Its price rests on its services as they then were."""
    services = Service.objects.filter(pk__in=order.items.values("service"))
    since = Order.objects.filter(
        items__service__in=services, status=Status.DELIVERED, delivered_on__gte=order.placed_on
    ).filter(pk__gt=order.pk)
    if changed := services.exclude(ended_on=None).first() or since.first():
        raise NotOffered(_("%(what)s has overtaken it. Key in a new order.") % {"what": changed})
    with as_received(Receipt(when=order.placed_at)):
        plan_again(order, order.facts)


def open_again(order: Order, *, reserve: bool = True) -> None:
    """A saved order that is open once more takes what it needs, or is refused."""
    order.agreement.refresh_from_db()
    if not order.agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))
    require_turn(order)
    correction_terms(order.agreement.offer_key).reopen(order)
    if reserve:
        try:
            with as_received(Receipt(when=order.placed_at)):
                order.product.reserve(order)
        except Refusal as refusal:
            message = _("It can no longer be carried out. %(why)s") % {"why": refusal.message}
            raise NotOffered(message) from None
    publish(events.OrderPlaced(order_id=order.pk))
    if order.accepted_at is None:
        watch_time_to_query(order)
        return
    publish(events.OrderAccepted(order_id=order.pk))
    if order.effective_on:
        begins = max(start_of(order.effective_on, order.agreement.zone), clock.now())
        schedule(events.EffectiveDayCame(order_id=order.pk), at=begins)


@transaction.atomic
def correct_receipt(*, actor: User, order: Order, received_at: datetime, reason: str) -> None:
    """Its deadlines follow. Its price stays as it was accepted."""
    CORRECT_RECEIPT.begin(actor, order)
    assert order.placed_at is not None
    before, agreement = order.placed_at, order.agreement
    after = agreement.offer.region.local(received_at)
    if after == before:
        raise InvalidInput(_("This changes nothing."), field="received_at")
    allowed = order.product.accepted_unless_queried_within(order.tariff)
    was_tacit = allowed and order.accepted_at == before + allowed
    _require_received_between(order, after, None if was_tacit else order.accepted_at)
    order.placed_at = after
    if allowed and order.accepted_at and not (order.question or order.proposals.exists()):
        latest = (
            min(clock.now(), _end_of(order.ready_on, order)) if was_tacit else order.accepted_at
        )
        order.accepted_at = min(after + allowed, latest)
    correction_terms(agreement.offer_key).correct_receipt(order)
    order.save()
    if order.is_open and order.product.kind is OrderKind.TERMINATION and after > before:
        with as_received(Receipt(when=after)):
            order.product.reserve(order)
    if order.is_open and order.accepted_at is None:
        watch_time_to_query(order)
    sentence = Phrase(
        "The time of receipt is corrected from {before} to {after}.", before=before, after=after
    )
    revised = [issue_order_form(order, actor)]
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides(), enclose=revised)
    publish(events.OrderCorrected(order_id=order.pk))


def _end_of(day: date | None, order: Order) -> datetime:
    return start_of(day + DAY, order.agreement.zone) - DAY / 1440 if day else clock.now()


def _require_received_between(order: Order, moment: datetime, accepted_at: datetime | None) -> None:
    assert order.placed_at is not None
    zone = order.agreement.zone
    began = Service.objects.filter(order_items__order=order).exclude(
        order_items__effect=Effect.START
    )
    days = [order.agreement.starts_on, *began.values_list("started_on", flat=True)]
    first = max(start_of(max(days), zone), order.placed_at - OLDEST)
    last = min(clock.now(), _end_of(order.ready_on, order), accepted_at or clock.now())
    if not first <= moment <= last:
        message = _("Choose a time from %(first)s to %(last)s.")
        times = {"first": formatting.moment(first), "last": formatting.moment(last)}
        raise InvalidInput(message % times, field="received_at")
