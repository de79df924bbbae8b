"""When an order's tasks will be done. It is worked out whole, and moves no contractual date."""

from collections.abc import Sequence
from datetime import date, timedelta

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import schedule, unschedule
from trunkline.core.calendars import Calendar, start_of
from trunkline.core.figures import Figure
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order
from trunkline.orders.ordering.events import OrderEvent
from trunkline.sla.appointments.operations import booked
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DelayEffect
from trunkline.sla.tasks.models import Task

_Status = Task.Status


class ForecastAged(OrderEvent, frozen=True):
    """The day has passed on which a task was to be done."""


def working_days(order: Order) -> Calendar:
    """Monday to Friday, but for the holidays and closing days of its offer."""
    return Calendar(order.tariff.region, dict.fromkeys(range(5), (timedelta(0), DAY)))


def forecast(order: Order) -> None:
    """Bring a locked order's tasks and its forecast in line with what is left to do."""
    tasks, key = list(order.tasks.all()), f"{order.reference}:forecast"
    if not tasks:
        return
    before, stored = order.forecast_on, {task.pk: _state(task) for task in tasks}
    if order.is_under_way:
        _date_tasks(order, tasks)
        order.forecast_on = max(
            order.agreement.today, _announced(order), *(t.forecast_on for t in tasks)
        )
        first = min((task.forecast_on for task in tasks if task.is_left), default=order.forecast_on)
        schedule(
            ForecastAged(order_id=order.pk), at=start_of(first + DAY, order.agreement.zone), key=key
        )
    else:
        for task in tasks:
            task.status = _Status.CLOSED if task.is_left else task.status
        order.forecast_on = None
        unschedule(key)
    for task in tasks:
        if _state(task) != stored[task.pk]:
            task.save(update_fields=["status", "begins_on", "forecast_on"])
            if task.status == _Status.READY != stored[task.pk][0] and task.assignee:
                sentence = Phrase("{task} can begin.", task=task.label)
                timeline.record(task, SYSTEM, sentence, tell=task.staff_addresses())
    if order.forecast_on != before:
        order.save(update_fields=["forecast_on"])
    _warn_of_jeopardy(order)


def _state(task: Task) -> tuple[str, date, date]:
    return task.status, task.begins_on, task.forecast_on


def _date_tasks(order: Order, tasks: Sequence[Task]) -> None:
    calendar, today = working_days(order), order.agreement.today
    visit = booked(order).first()
    visit_on = order.agreement.offer.region.date_of(visit.starts_at) if visit else None
    by_number = {task.number: task for task in tasks}
    for task in _in_turn(tasks):
        earlier = [by_number[number] for number in task.waits_for]
        if earlier:
            task.begins_on = max(each.forecast_on for each in earlier)
        if task.done_on:
            task.forecast_on = task.done_on
            continue
        task.status = _Status.WAITING if any(each.is_left for each in earlier) else _Status.READY
        given = task.expected_on
        if task.is_visit and visit_on:
            given, visit_on = visit_on, None
        # A date that is given holds unless those that it waits for are later.
        if given is None or given < task.begins_on:
            given = calendar.working_days_after(task.begins_on, task.days)
        task.forecast_on = max(given, today)


def _in_turn(tasks: Sequence[Task]) -> list[Task]:
    """Each after those that it waits for. One that was added may hold up an earlier number."""
    ordered: dict[int, Task] = {}
    while len(ordered) < len(tasks):
        ordered |= {t.number: t for t in tasks if all(n in ordered for n in t.waits_for)}
    return list(ordered.values())


def _announced(order: Order) -> date:
    """The day that the customer was last told to expect a late delivery on."""
    delays = (each for each in order.delays.all() if each.cause.effect is DelayEffect.FORECAST)
    return [date.min, *(each.new_due for each in delays if each.new_due)][-1]


def penalty_at_forecast(order: Order) -> Figure | None:
    """What a delivery on the forecast day would cost. None if that is in time."""
    terms = DELIVERY_TERMS.get(order.product_key)
    if not (terms and order.forecast_on and order.due_on and order.forecast_on > order.due_on):
        return None
    fee = terms.monthly_fee(order)
    return terms.penalty(order, order.forecast_on, fee.amount, order.tariff).after(fee)


def _warn_of_jeopardy(order: Order) -> None:
    """Once for each due date. The order's page has the figures of the day."""
    if not order.is_in_jeopardy:
        return
    sentence = Phrase("In jeopardy: the forecast is after the due date, {due}.", due=order.due_on)
    if not timeline.has_recorded(order, sentence):
        timeline.record(order, SYSTEM, sentence, private=True, tell=order.staff_addresses())
