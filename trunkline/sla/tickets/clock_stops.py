"""Stopping a repair clock. Each stop has a reason and an author, and can be contested."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.sla.models import ClockStop, Ticket
from trunkline.sla.tickets import transitions
from trunkline.sla.tickets.assessing import deadline_sentence
from trunkline.sla.tickets.repair_clock import checked_time, retime


@transaction.atomic
def stop_clock(
    *, actor: User, ticket: Ticket, reason: str, note: str, started_at: datetime | None = None
) -> None:
    transitions.STOP_CLOCK.begin(actor, ticket)
    if reason not in ticket.terms.stop_reasons:
        raise InvalidInput(_("The offer does not let the clock stop for this."), field="reason")
    add_stop(
        actor,
        ticket,
        reason,
        note,
        checked_time(ticket, started_at, ticket.reported_at, "started_at"),
    )
    retime(ticket)


@transaction.atomic
def restart_clock(*, actor: User, ticket: Ticket, ended_at: datetime | None = None) -> None:
    transitions.RESTART_CLOCK.begin(actor, ticket)
    for stop in ticket.stops.filter(ended_at=None, status__in=ClockStop.IN_FORCE):
        stop.ended_at = ended_at = checked_time(ticket, ended_at, stop.started_at, "ended_at")
        stop.save()
    retime(ticket)
    assert ended_at is not None
    sentence = Phrase(
        "The clock runs again from {time}. {deadline}",
        time=ticket.local(ended_at),
        deadline=deadline_sentence(ticket),
    )
    timeline.record(ticket, actor, sentence, tell=ticket.customer_addresses())


@transaction.atomic
def contest_stop(*, actor: User, ticket: Ticket, stop: ClockStop, reason: str) -> None:
    transitions.CONTEST_STOP.begin(actor, ticket)
    stop = _stop_of(ticket, stop, ClockStop.Status.STANDING)
    stop.status, stop.objection = ClockStop.Status.CONTESTED, reason
    stop.save()
    sentence = Phrase(
        "The customer contests the stop of {time}.", time=ticket.local(stop.started_at)
    )
    timeline.record(ticket, actor, sentence, remark=reason, tell=ticket.escalation_addresses())


@transaction.atomic
def review_stop(
    *,
    actor: User,
    ticket: Ticket,
    stop: ClockStop,
    decision: str,
    reason: str,
    ended_at: datetime | None = None,
) -> None:
    """Uphold a stop, perhaps with another end, or withdraw it as if it had never been."""
    transitions.REVIEW_STOP.begin(actor, ticket)
    stop = _stop_of(ticket, stop, *ClockStop.IN_FORCE)
    started = ticket.local(stop.started_at)
    if decision == ClockStop.Status.WITHDRAWN:
        stop.status, what = decision, Phrase("The stop of {time} is withdrawn.", time=started)
    elif ended_at:
        # With new times it is a new decision, which the customer may contest again.
        stop.status = ClockStop.Status.STANDING
        stop.ended_at = checked_time(ticket, ended_at, stop.started_at, "ended_at")
        what = Phrase(
            "The stop of {time} now ends on {end}.", time=started, end=ticket.local(stop.ended_at)
        )
    else:
        if stop.status == ClockStop.Status.CONTESTED:
            stop.status = ClockStop.Status.UPHELD
        what = Phrase("The stop of {time} is upheld.", time=started)
    stop.save()
    retime(ticket)
    sentence = Phrase("{what} {deadline}", what=what, deadline=deadline_sentence(ticket))
    timeline.record(ticket, actor, sentence, remark=reason, tell=ticket.customer_addresses())


def add_stop(
    actor: User,
    ticket: Ticket,
    reason: str,
    note: str,
    start: datetime,
    end: datetime | None = None,
) -> None:
    """Part of an operation that holds the ticket's lock, and retimes it afterwards."""
    stop = ticket.stops.create(
        reason_key=reason, note=note, started_at=start, ended_at=end, author=actor
    )
    sentence = Phrase(
        "The clock was stopped on {time}. {reason} ({source}). The customer can contest this.",
        time=ticket.local(start),
        reason=stop.reason.label,
        source=stop.reason.clause,
    )
    timeline.record(ticket, actor, sentence, remark=note, tell=ticket.customer_addresses())


def _stop_of(ticket: Ticket, stop: ClockStop, *statuses: str) -> ClockStop:
    current = ticket.stops.filter(pk=stop.pk, status__in=statuses).first()
    if current is None:
        raise InvalidInput(_("This stop has been dealt with already."), field="stop")
    return current
