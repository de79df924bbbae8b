"""An order's delivery clock. It is always worked out afresh from the order and its delays."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from trunkline.activity.events import schedule, unschedule
from trunkline.billing.queries import first_invoiced_on
from trunkline.core.calendars import start_of
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order
from trunkline.orders.ordering.handling import record_deadline
from trunkline.sla.delivery.events import DeliveryDateNear, DeliveryLate, WaitedTooLong
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DelayEffect, DelayTotals, DeliverySchedule
from trunkline.sla.models import Delay, Penalty
from trunkline.sla.penalties.operations import Assessment, assess

WARNING_AHEAD = timedelta(days=5)
OUTLOOK_DAYS = 31


def adjustments(delays: Sequence[Delay], starts_on: date, today: date) -> DelayTotals:
    """A notified date absorbs all that was recorded before it. Overlapping days count once."""
    notices = [
        index for index, delay in enumerate(delays) if delay.cause.effect is DelayEffect.NEW_DATE
    ]
    since = delays[notices[-1] + 1 :] if notices else delays
    running = Span(starts_on, today)
    lost = [
        delay.days_lost(today).overlap(running)
        for delay in since
        if delay.cause.effect is DelayEffect.SUSPENSION
    ]
    return DelayTotals(
        notified_due=delays[notices[-1]].new_due if notices else None,
        is_extended=any(delay.cause.effect is DelayEffect.EXTENSION for delay in since),
        suspended_days=len({span.first + n * DAY for span in lost for n in range(span.days)}),
    )


def set_deadline(order: Order) -> DeliverySchedule:
    """Record the dates on the locked order, set its alarms, and settle what lateness costs."""
    terms, tariff = DELIVERY_TERMS[order.product_key], order.tariff
    delays, previous_due = list(order.delays.all()), order.due_on
    dates = _dates_of(order, delays)
    ongoing = [delay.cause for delay in delays if delay.is_ongoing]
    was_stopped = order.is_clock_stopped
    record_deadline(
        order=order,
        starts_on=dates.starts_on,
        due_on=dates.due_on,
        steps=dates.steps,
        is_stopped=any(cause.effect is DelayEffect.SUSPENSION for cause in ongoing),
    )
    zone = order.agreement.zone
    if order.is_clock_stopped:
        unschedule(_key(order, "warning"), _key(order, "late"))
    elif was_stopped or dates.due_on != previous_due:
        warn_at = start_of(dates.due_on - WARNING_AHEAD, zone)
        schedule(DeliveryDateNear(order_id=order.pk), at=warn_at, key=_key(order, "warning"))
        watch_lateness(order, dates.due_on + DAY)
    if any(cause.can_cancel_order for cause in ongoing):
        limit = start_of(terms.waits_until(dates.starts_on, tariff) + DAY, zone)
        schedule(WaitedTooLong(order_id=order.pk), at=limit, key=_key(order, "lapse"))
    assess_delivery(order)
    return dates


def reassess_delivered(order: Order) -> None:
    """Work out the due date of a locked order that is delivered, and its penalty, once more."""
    dates = _dates_of(order, list(order.delays.all()))
    if (dates.starts_on, dates.due_on) != (order.clock_starts_on, order.due_on):
        record_deadline(
            order=order,
            starts_on=dates.starts_on,
            due_on=dates.due_on,
            steps=dates.steps,
            is_stopped=False,
        )
    assess_delivery(order)


def _dates_of(order: Order, delays: Sequence[Delay]) -> DeliverySchedule:
    terms, tariff = DELIVERY_TERMS[order.product_key], order.tariff
    undelayed = terms.schedule(order, DelayTotals(), tariff)
    if not delays:
        return undelayed
    totals = adjustments(delays, undelayed.starts_on, order.agreement.today)
    return terms.schedule(order, totals, tariff)


def watch_lateness(order: Order, day: date) -> None:
    at = start_of(day, order.agreement.zone)
    schedule(DeliveryLate(order_id=order.pk), at=at, key=_key(order, "late"))


def stop_alarms(order: Order) -> None:
    unschedule(*(_key(order, alarm) for alarm in ("warning", "late", "lapse")))


def stop(order: Order) -> None:
    """Neither an alarm nor a delay outlives its order."""
    stop_alarms(order)
    ongoing = order.delays.filter(started_on__isnull=False, ended_on=None)
    ongoing.update(ended_on=order.delivered_on or order.agreement.today, is_cut_short=True)


def start_again(order: Order) -> None:
    """For a locked order whose dates were corrected, or that is open once more."""
    if not order.is_open:
        reassess_delivered(order)
        return
    terms, today = DELIVERY_TERMS[order.product_key], order.agreement.today
    has_waited = (
        order.clock_starts_on and terms.waits_until(order.clock_starts_on, order.tariff) < today
    )
    for delay in order.delays.filter(is_cut_short=True):
        # Or it would lapse again at once.
        if not (has_waited and delay.cause.can_cancel_order):
            delay.ended_on, delay.is_cut_short = None, False
            delay.save()
    # As after a stop, so that its alarms are set.
    order.is_clock_stopped = True
    set_deadline(order)


def assess_delivery(order: Order) -> None:
    if order.due_on is None or order.price_list is None:
        return
    terms, tariff = DELIVERY_TERMS[order.product_key], order.tariff
    services = [item.service for item in order.items.select_related("service") if item.service]
    fee = terms.monthly_fee(order)
    if order.is_open or order.delivered_on:
        day = order.ready_on or order.agreement.today
        figure = terms.penalty(order, day, fee.amount, tariff).after(fee)
        if figure.amount and order.is_under_way and not order.is_clock_stopped:
            figure = _with_outlook(figure, order, fee.amount)
    else:
        figure = Figure(amount=ZERO, steps=[Phrase("The order ended without a delivery.")])
    references = [service.reference for service in services]
    invoiced_on = order.delivered_on and first_invoiced_on(references, order.delivered_on)
    assess(
        Assessment(
            source=f"{order.reference}:delivery",
            kind=Penalty.Kind.DELIVERY,
            agreement=order.agreement,
            label=Phrase(
                "Late delivery of {order}: {label}", order=order.reference, label=order.label
            ),
            figure=figure,
            monthly_fee=fee.amount,
            price_list=order.price_list,
            arose_on=order.due_on + DAY,
            is_final=not order.is_open,
            claim_until=terms.claim_until(invoiced_on, tariff) if invoiced_on else None,
            order=order,
            service=next(iter(services), None),
        )
    )


def _with_outlook(figure: Figure, order: Order, monthly_fee: Decimal) -> Figure:
    terms, tariff = DELIVERY_TERMS[order.product_key], order.tariff
    for ahead in range(1, OUTLOOK_DAYS + 1):
        day = order.agreement.today + ahead * DAY
        if (amount := terms.penalty(order, day, monthly_fee, tariff).amount) > figure.amount:
            rise = Phrase(
                "Without delivery, it rises to {amount} on {day}.", amount=amount, day=day
            )
            return Figure(amount=figure.amount, steps=[*figure.steps, rise])
    return figure


def _key(order: Order, alarm: str) -> str:
    return f"{order.reference}:{alarm}"
