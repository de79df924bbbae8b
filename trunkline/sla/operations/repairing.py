"""The provider's work on a ticket."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import schedule
from trunkline.activity.operations import hand_to
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require
from trunkline.sla import readings, transitions
from trunkline.sla.events import ConfirmationOverdue
from trunkline.sla.models import Ticket
from trunkline.sla.operations.repair_clock import (
    checked_time,
    deadline_sentence,
    retime,
    to_the_minute,
    wasted_visit_fee,
)
from trunkline.sla.operations.reporting import earliest_report
from trunkline.sla.operations.stops import add_stop
from trunkline.sla.terms.upkeep import FaultCause

TIME_TO_CONFIRM = timedelta(days=3)
LONGEST_AGREED = timedelta(days=90)


@transaction.atomic
def assign(*, actor: User, ticket: Ticket, assignee: User | None) -> None:
    transitions.ASSIGN_TICKET.begin(actor, ticket)
    hand_to(ticket, actor, assignee)


@transaction.atomic
def diagnose(
    *,
    actor: User,
    ticket: Ticket,
    cause: str,
    diagnosis: str,
    agreed_due_at: datetime | None = None,
) -> None:
    transitions.DIAGNOSE.begin(actor, ticket)
    found = _set_cause(ticket, cause, agreed_due_at)
    ticket.diagnosis, ticket.assignee = diagnosis, ticket.assignee or actor
    if found.stop and not ticket.is_clock_stopped:
        add_stop(actor, ticket, found.stop, diagnosis, to_the_minute(ticket, None))
    retime(ticket)
    sentence = Phrase(
        "Diagnosis: {cause}. {deadline}",
        cause=found.label,
        deadline=deadline_sentence(ticket),
    )
    timeline.record(ticket, actor, sentence, remark=diagnosis, tell=ticket.customer_addresses())


@transaction.atomic
def restore(
    *,
    actor: User,
    ticket: Ticket,
    cause: str,
    diagnosis: str,
    restored_at: datetime | None = None,
    agreed_due_at: datetime | None = None,
) -> None:
    transitions.RESTORE.begin(actor, ticket)
    ticket.restored_at = checked_time(ticket, restored_at, ticket.reported_at, "restored_at")
    ticket.diagnosis, ticket.assignee = diagnosis, ticket.assignee or actor
    found = _set_cause(ticket, cause, agreed_due_at)
    if found.stop and not readings.stops_in_force(ticket):
        raise InvalidInput(_("Record the stop of the clock first, with its times."), field="cause")
    for stop in ticket.stops.filter(ended_at=None):
        stop.ended_at = max(ticket.restored_at, stop.started_at)
        stop.save()
    retime(ticket)
    closes_at = clock.now() + TIME_TO_CONFIRM
    sentence = Phrase(
        "Restored on {time}. {finding} Unless it is reopened, the ticket closes on {closing}.",
        time=ticket.local(ticket.restored_at),
        finding=_finding(ticket),
        closing=ticket.local(closes_at),
    )
    timeline.record(ticket, actor, sentence, remark=diagnosis, tell=ticket.customer_addresses())
    schedule(
        ConfirmationOverdue(ticket_id=ticket.pk), at=closes_at, key=f"{ticket.reference}:close"
    )


@transaction.atomic
def correct(
    *,
    actor: User,
    ticket: Ticket,
    reason: str,
    reported_at: datetime | None = None,
    restored_at: datetime | None = None,
    cause: str = "",
    agreed_due_at: datetime | None = None,
) -> None:
    """What is left out stays. Penalties and charges follow, by their difference."""
    transitions.CORRECT.begin(actor, ticket)
    before = _times(ticket)
    if reported_at:
        ticket.reported_at = checked_time(
            ticket, reported_at, earliest_report(ticket), "reported_at"
        )
    if restored_at and ticket.is_open:
        raise InvalidInput(_("The fault has not been restored yet."), field="restored_at")
    if ticket.restored_at:
        moment = restored_at or ticket.restored_at
        ticket.restored_at = checked_time(ticket, moment, ticket.reported_at, "restored_at")
        if ticket.service.tickets.filter(
            pk__gt=ticket.pk, reported_at__lt=ticket.restored_at
        ).exists():
            raise InvalidInput(_("By then the next fault had been reported."), field="restored_at")
    if cause or ticket.cause_key:
        _set_cause(ticket, cause or ticket.cause_key, agreed_due_at)
    retime(ticket)
    sentence = Phrase(
        "The record is corrected. Before: {before}. Now: {after}. {finding}",
        before=before,
        after=_times(ticket),
        finding=_finding(ticket),
    )
    timeline.record(ticket, actor, sentence, remark=reason, tell=ticket.customer_addresses())


def _set_cause(ticket: Ticket, key: str, agreed_due_at: datetime | None) -> FaultCause:
    cause = ticket.terms.causes.get(key)
    if cause is None:
        raise InvalidInput(_("The offer has no such cause."), field="cause")
    ticket.cause_key, agreed = key, agreed_due_at or ticket.agreed_due_at
    ticket.agreed_due_at = None
    if cause.needs_agreed_time:
        ticket.agreed_due_at = to_the_minute(ticket, require(agreed, "agreed_due_at"))
        if not ticket.reported_at < ticket.agreed_due_at <= ticket.reported_at + LONGEST_AGREED:
            raise InvalidInput(
                _("Choose a time within 90 days after the fault was reported."),
                field="agreed_due_at",
            )
    return cause


def _times(ticket: Ticket) -> Phrase:
    reported = ticket.local(ticket.reported_at)
    if ticket.restored_at is None:
        return Phrase("reported {reported}", reported=reported)
    return Phrase(
        "reported {reported}, restored {restored}",
        reported=reported,
        restored=ticket.local(ticket.restored_at),
    )


def _finding(ticket: Ticket) -> Phrase:
    if ticket.cause is None:
        return deadline_sentence(ticket)
    if fee := wasted_visit_fee(ticket):
        amount = Money(fee.amount, ticket.currency)
        return Phrase(
            "Cause: {cause}; the visit costs {fee}.", cause=ticket.cause.label, fee=amount
        )
    return Phrase("Cause: {cause}.", cause=ticket.cause.label)
