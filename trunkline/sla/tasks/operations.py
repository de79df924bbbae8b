"""Planning a product's delivery, and working through an order's tasks."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.models import User
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.operations import hand_to
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.orders.corrections.effects import change_of
from trunkline.orders.models import Order
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.sla.tasks.forecasts import forecast, working_days
from trunkline.sla.tasks.models import DeliveryPlan, Task
from trunkline.sla.tasks.plans import PlanStep, PlanSteps, as_stored, fitted
from trunkline.sla.tasks.queries import plan_of

MOST_TASKS, MOST_ASSIGNED_AT_ONCE = 60, 200
_Status = Task.Status


def needs_work(order: Order) -> bool:
    return order.accepted_at is not None and order.effective_on is None


PLAN = Transition(
    Permission.DELIVER, UNDER_WAY, when=lambda order: needs_work(order) and not order.tasks.exists()
)
ADD = Transition(Permission.DELIVER, UNDER_WAY, when=needs_work)
WORK = Transition(Permission.DELIVER, Task.LEFT)
REOPEN = Transition(
    Permission.DELIVER,
    (_Status.DONE, _Status.SKIPPED),
    _Status.READY,
    lambda task: task.order.is_under_way,
    _("Its order is no longer in progress."),
)


@transaction.atomic
def set_plan(*, actor: Actor, product_key: str, steps: PlanSteps | None) -> None:
    """None goes back to the shipped plan. Orders that have their tasks keep them."""
    plan = DeliveryPlan.objects.filter(product_key=product_key).first()
    plan = plan or DeliveryPlan(product_key=product_key)
    plan.steps = steps and [step.model_dump() for step in steps.checked()]
    save_record(actor=actor, record=plan)


@transaction.atomic
def plan_delivery(*, actor: Actor, order: Order) -> None:
    """A shipped plan is shortened to fit the order's time. An admin's own is taken as it is."""
    PLAN.begin(actor, order)
    assert order.accepted_on is not None
    _product, steps, is_shipped = plan_of(order.product)
    if is_shipped and order.due_on and order.clock_starts_on:
        allowed = Span(order.clock_starts_on + DAY, order.due_on)
        steps = fitted(steps, working_days(order).count_working_days(allowed))
    Task.objects.bulk_create(
        _task(order, number, step, order.accepted_on) for number, step in enumerate(steps, 1)
    )
    forecast(order)


def _task(order: Order, number: int, step: PlanStep, begins_on: date) -> Task:
    return Task(
        agreement=order.agreement,
        reference=f"{order.reference}-{number}",
        order=order,
        number=number,
        waits_for=step.after,
        begins_on=begins_on,
        forecast_on=begins_on,
        **step.model_dump(exclude={"waits_for"}),
    )


@transaction.atomic
def add_task(
    *,
    actor: User,
    order: Order,
    name: str,
    team: str,
    days: int,
    holds_up: Task | None = None,
    is_milestone: bool = False,
    is_customers: bool = False,
) -> None:
    """It can begin today. The task that it `holds_up` then waits for it."""
    ADD.begin(actor, order)
    if (count := order.tasks.count()) >= MOST_TASKS:
        raise WrongState(_("An order has at most %(count)s tasks.") % {"count": MOST_TASKS})
    flags = {"is_milestone": is_milestone, "is_customers": is_customers}
    step = PlanStep.parse({"name": as_stored(name), "team": as_stored(team), "days": days, **flags})
    (task := _task(order, count + 1, step, order.agreement.today)).save()
    if holds_up and (later := order.tasks.filter(pk=holds_up.pk, status__in=Task.LEFT).first()):
        later.waits_for.append(task.number)
        later.save()
    timeline.record(task, actor, Phrase("Added to the order's tasks."))
    forecast(order)


@transaction.atomic
def finish_task(*, actor: User, task: Task, done_on: date, note: str = "") -> None:
    WORK.begin(actor, task)
    days = Span(task.order.placed_on, task.agreement.today)
    task.status, task.done_on = _Status.DONE, require_within(done_on, days, "done_on")
    _save(actor, task, Phrase("Done on {day}.", day=done_on), note)
    if task.is_milestone:
        sentence = Phrase("{step}: done on {day}.", step=task.label, day=done_on)
        timeline.record(task.order, actor, sentence)


@transaction.atomic
def skip_task(*, actor: User, task: Task, note: str = "") -> None:
    WORK.begin(actor, task)
    task.status, task.done_on = _Status.SKIPPED, min(task.begins_on, task.agreement.today)
    _save(actor, task, Phrase("This step is not needed."), note)


@transaction.atomic
def reopen_task(*, actor: User, task: Task, note: str = "") -> None:
    REOPEN.begin(actor, task)
    task.done_on = None
    _save(actor, task, Phrase("It is to be done after all."), note)


@transaction.atomic
def update_task(
    *, actor: User, task: Task, expected_on: date | None, supplier_reference: str, note: str = ""
) -> None:
    WORK.begin(actor, task)
    today, changes = task.agreement.today, []
    if expected_on != task.expected_on:
        if expected_on:
            require_within(expected_on, Span(today, today + FURTHEST_DATE), "expected_on")
        changes.append(change_of(_("Expected on"), task.expected_on, expected_on))
    if supplier_reference != task.supplier_reference:
        old, new = task.supplier_reference or None, supplier_reference or None
        changes.append(change_of(_("Supplier's reference"), old, new))
    if not changes:
        raise InvalidInput(_("This changes nothing."))
    task.expected_on, task.supplier_reference = expected_on, supplier_reference
    _save(actor, task, Phrase("Details edited. {changes}", changes=changes), note)


@transaction.atomic
def assign_task(*, actor: User, task: Task, assignee: User | None) -> None:
    WORK.begin(actor, task)
    hand_to(task, actor, assignee)


def _save(actor: User, task: Task, sentence: Phrase, note: str) -> None:
    task.save()
    timeline.record(task, actor, sentence, remark=note)
    forecast(Order.objects.get(pk=task.order_id))
