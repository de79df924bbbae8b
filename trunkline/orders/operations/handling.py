"""Working on an order that has been placed."""

from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.operations import attach, hand_to
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.orders import transitions
from trunkline.orders.models import Order
from trunkline.orders.operations.proposals import withdraw_pending


@transaction.atomic
def assign(*, actor: User, order: Order, assignee: User | None) -> None:
    transitions.ASSIGN.begin(actor, order)
    hand_to(order, actor, assignee)


@transaction.atomic
def accept(*, actor: User, order: Order) -> None:
    transitions.ACCEPT.begin(actor, order)
    order.accepted_at = clock.now()
    order.assignee = order.assignee or actor
    order.save()
    timeline.record(order, actor, Phrase("Order accepted."), tell=order.customer_addresses())


@transaction.atomic
def query(*, actor: User, order: Order, question: str) -> None:
    transitions.QUERY.begin(actor, order)
    order.question = question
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
def resume(*, actor: User, order: Order, reason: str) -> None:
    """Take back a question or a proposal."""
    transitions.RESUME.begin(actor, order)
    withdraw_pending(order)
    order.status = transitions.status_with_staff(order)
    order.save()
    sentence = Phrase("The provider no longer waits for a reply.")
    timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())


def record_deadline(
    *, order: Order, starts_on: date, due_on: date, steps: list[Phrase], is_stopped: bool
) -> None:
    """For `sla`, which works the dates out. The caller holds the order's lock."""
    order.clock_starts_on, order.due_on = starts_on, due_on
    order.due_steps, order.is_clock_stopped = steps, is_stopped
    order.save(update_fields=["clock_starts_on", "due_on", "due_steps", "is_clock_stopped"])
