"""Working on an order that has been placed."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, Actor, author
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.activity.operations import attach, hand_to
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase, worded
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.events import (
    DueDateMoved,
    EffectiveDayCame,
    OrderAccepted,
    TimeToQueryEnded,
)
from trunkline.orders.proposals.operations import withdraw_pending

FURTHEST_DATE = timedelta(days=5 * 365)


@transaction.atomic
def assign(*, actor: User, order: Order, assignee: User | None) -> None:
    transitions.ASSIGN.begin(actor, order)
    hand_to(order, actor, assignee)


@transaction.atomic
def accept(
    *, actor: Actor, order: Order, promised_on: date | None = None, at: datetime | None = None
) -> None:
    """`promised_on` is for offers whose due date is the one that the provider names."""
    transitions.ACCEPT.begin(actor, order)
    take_on(actor, order, promised_on, at)


def take_on(
    actor: Actor, order: Order, promised_on: date | None = None, at: datetime | None = None
) -> None:
    """Part of an operation that has checked the actor, and has set the order's status."""
    if (
        promised_on
        and not order.agreement.today <= promised_on <= order.agreement.today + FURTHEST_DATE
    ):
        raise InvalidInput(
            _("Choose a day from today on, and within five years."), field="promised_on"
        )
    order.accepted_at, order.promised_on = at or clock.now(), promised_on
    order.assignee = order.assignee or author(actor)
    order.save()
    if order.effective_on:
        sentence = Phrase("Order accepted. It takes effect on {day}.", day=order.effective_on)
        begins = max(start_of(order.effective_on, order.agreement.zone), clock.now())
        schedule(EffectiveDayCame(order_id=order.pk), at=begins)
    elif author(actor):
        sentence = Phrase("Order accepted.")
    else:
        sentence = Phrase("Order accepted, as nobody questioned it.")
    timeline.record(order, actor, sentence, tell=order.customer_addresses())
    publish(OrderAccepted(order_id=order.pk))


def watch_time_to_query(order: Order) -> None:
    """For a locked order that is not accepted yet. Some need no acceptance, or only silence."""
    assert order.placed_at is not None
    if order.effective_on and not order.checks and order.status == Status.RECEIVED:
        accept(actor=SYSTEM, order=order)
    elif time_to_query := order.product.accepted_unless_queried_within(order.tariff):
        schedule(TimeToQueryEnded(order_id=order.pk), at=order.placed_at + time_to_query)


@transaction.atomic
def query(*, actor: User, order: Order, question: str | Phrase) -> None:
    transitions.QUERY.begin(actor, order)
    order.question = worded(question, order.agreement.document_language)
    order.save()
    sentence = Phrase("The provider has a question.")
    timeline.record(order, actor, sentence, remark=question, tell=order.customer_addresses())


@transaction.atomic
def answer(*, actor: User, order: Order, text: str, files: Sequence[UploadedFile] = ()) -> None:
    transitions.ANSWER.begin(actor, order)
    order.status = transitions.status_with_staff(order)
    order.save()
    attach(order, actor, files)
    sentence = Phrase("The customer has answered.")
    timeline.record(order, actor, sentence, remark=text, tell=order.staff_addresses())


@transaction.atomic
def resume(*, actor: Actor, order: Order, reason: str) -> None:
    """Take back a question or a proposal, unless it is a step of the offer's own."""
    transitions.RESUME.begin(actor, order)
    end_wait(actor=actor, order=order, reason=reason)


def end_wait(*, actor: Actor, order: Order, reason: str = "") -> None:
    """For an offer's own step that overtakes the open question or proposal."""
    transitions.END_WAIT.begin(actor, order)
    withdraw_pending(order)
    order.status = transitions.status_with_staff(order)
    order.save()
    sentence = Phrase("The provider no longer waits for a reply.")
    timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())


def record_deadline(
    *, order: Order, starts_on: date, due_on: date, steps: list[Phrase], is_stopped: bool
) -> None:
    """For `sla`, which works the dates out. The caller holds the order's lock."""
    if order.due_on not in (None, due_on):
        publish(DueDateMoved(order_id=order.pk))
    order.clock_starts_on, order.due_on = starts_on, due_on
    order.due_steps, order.is_clock_stopped = steps, is_stopped
    order.save(update_fields=["clock_starts_on", "due_on", "due_steps", "is_clock_stopped"])
