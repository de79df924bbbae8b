"""A ticket from its report to its closing: the customer's steps, then the provider's."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import schedule
from trunkline.activity.operations import attach, hand_to
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect
from trunkline.sla.models import Ticket
from trunkline.sla.tickets import queries, transitions
from trunkline.sla.tickets.assessing import deadline_sentence, pass_on, wasted_visit_fee
from trunkline.sla.tickets.clock_stops import add_stop
from trunkline.sla.tickets.events import ConfirmationOverdue
from trunkline.sla.tickets.repair_clock import checked_time, retime, to_the_minute
from trunkline.sla.tickets.terms import REPAIR_TERMS, FaultCause


@transaction.atomic
def report_fault(
    *,
    actor: User,
    service: Service,
    description: str,
    contact: str = "",
    channel: str = Ticket.Channel.PORTAL,
    reported_at: datetime | None = None,
    files: Sequence[UploadedFile] = (),
    severity: str = "",
) -> tuple[Ticket, bool]:
    """Open a ticket, or join the service's live one. Returns it, and whether it is new.

    The provider's own finding needs no `severity`: it then has the gravest.
    """
    authorize(actor, Permission.REPORT_FAULTS, service)
    if (reported_at or channel != Ticket.Channel.PORTAL) and not actor.has_perm(Permission.OVERSEE):
        raise PermissionDenied
    lock(service)
    terms = REPAIR_TERMS.get(service.product_key)
    if service.status != Service.Status.ACTIVE or not (
        terms and terms.takes_faults(service.latest_version)
    ):
        message = _("Faults cannot be reported on %(service)s.") % {"service": service}
        raise NotOffered(message, field="service")
    live = (
        service.tickets.select_for_update(no_key=True).exclude(status=Ticket.Status.CLOSED).first()
    )
    if live and live.restored_at and to_the_minute(live, reported_at) >= live.restored_at:
        # Only reopening says that it is the same fault; otherwise the hours between were good.
        _close(actor, live, Phrase("Closed, as a new fault was reported."))
        live = None
    ticket = live or Ticket(
        agreement=service.agreement,
        service=service,
        channel=channel,
        description=description,
        contact=contact,
        recorded_by=actor,
    )
    moment = checked_time(ticket, reported_at, earliest_report(ticket), "reported_at")
    day = ticket.agreement.offer.region.date_of(moment)
    if service.suspension or service.is_suspended_on(day):
        message = _("%(service)s is suspended, so no fault can be reported for this time.")
        raise NotOffered(message % {"service": service}, field="service")
    if live:
        _join(actor, live, moment, description)
    else:
        ticket.reported_at = moment
        is_found = channel == Ticket.Channel.PROVIDER and not severity
        _set_severity(ticket, next(iter(ticket.severities), "") if is_found else severity)
        ticket.reference = next_reference("TKT", ticket.agreement.today.year)
        ticket.save()
        announce(actor, ticket)
    attach(ticket, actor, files)
    return ticket, live is None


def earliest_report(ticket: Ticket) -> datetime:
    """Faults on one service do not overlap, or the same hours would be paid for twice."""
    earlier = ticket.service.tickets.exclude(restored_at=None)
    if ticket.pk:
        earlier = earlier.filter(pk__lt=ticket.pk)
    # Billing may have begun before the service was there.
    first_order = ticket.service.order_items.filter(effect=Effect.START)
    delivered_on = first_order.values_list("order__delivered_on", flat=True).first()
    in_service = start_of(delivered_on or ticket.service.started_on, ticket.agreement.zone)
    return max([in_service, *(other.interval.end for other in earlier.order_by("-pk")[:1])])


@transaction.atomic
def confirm(*, actor: Actor, ticket: Ticket) -> None:
    transitions.CONFIRM.begin(actor, ticket)
    if isinstance(actor, User):
        _close(actor, ticket, Phrase("The customer confirms that the service works."))
    else:
        _close(actor, ticket, Phrase("Closed, as nobody said that the fault persists."))


@transaction.atomic
def reopen(*, actor: User, ticket: Ticket, reason: str) -> None:
    """The same clock runs on. A finding that there was no fault of the provider's falls."""
    transitions.REOPEN.begin(actor, ticket)
    restored_at, ticket.restored_at = ticket.restored_at, None
    if ticket.cause and (ticket.cause.is_wasted_visit or ticket.cause.falls_on_reopening):
        ticket.cause_key = ""
    if restored_at and (stop_reason := ticket.terms.stop_while_confirming):
        add_stop(actor, ticket, stop_reason, reason, restored_at, to_the_minute(ticket, None))
    retime(ticket)
    sentence = Phrase(
        "Reopened: the fault persists. {deadline}", deadline=deadline_sentence(ticket)
    )
    timeline.record(ticket, actor, sentence, remark=reason, tell=ticket.both_sides())


@transaction.atomic
def reword(*, actor: User, ticket: Ticket, description: str | None, labels: dict[str, str]) -> None:
    """Change how the customer's system describes it. No time or amount rests on that."""
    transitions.REWORD.begin(actor, ticket)
    before = ticket.description, ticket.customer_labels
    ticket.description, ticket.customer_labels = description or before[0], before[1] | labels
    if before != (ticket.description, ticket.customer_labels):
        ticket.save()
        remark = "" if ticket.description == before[0] else ticket.description
        timeline.record(ticket, actor, Phrase("Its description was changed."), remark=remark)


def _close(actor: Actor, ticket: Ticket, sentence: Phrase) -> None:
    ticket.status, ticket.closed_at = Ticket.Status.CLOSED, clock.now()
    ticket.save()
    timeline.record(ticket, actor, sentence, tell=ticket.customer_addresses())


def announce(actor: User, ticket: Ticket) -> None:
    """For a new ticket that is saved and locked: start its clock, and tell both sides."""
    retime(ticket)
    sentence = Phrase(
        "Fault on {service} received on {time}. {deadline}",
        service=ticket.service.reference,
        time=ticket.local(ticket.reported_at),
        deadline=deadline_sentence(ticket),
    )
    timeline.record(ticket, actor, sentence, remark=ticket.description, tell=ticket.both_sides())


def _join(actor: User, ticket: Ticket, moment: datetime, description: str) -> None:
    # The clock runs from the first report, also if that one was logged later.
    ticket.reported_at = min(ticket.reported_at, moment)
    retime(ticket)
    sentence = Phrase(
        "A further report, of {time}, joins this ticket. {deadline}",
        time=ticket.local(moment),
        deadline=deadline_sentence(ticket),
    )
    timeline.record(ticket, actor, sentence, remark=description, tell=ticket.both_sides())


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
    if not ticket.penalties.exclude(credited=0).exists():
        # A fault that was over before a takeover is the former owner's, however late that is typed.
        pass_on(ticket, ticket.service.version_at(ticket.restored_at).agreement)
    found = _set_cause(ticket, cause, agreed_due_at)
    if found.stop and not queries.stops_in_force(ticket):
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
    severity: str = "",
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
    if severity:
        _set_severity(ticket, severity)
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


def _set_severity(ticket: Ticket, key: str) -> None:
    severities = ticket.severities
    ticket.severity = next((each for each in severities if each.casefold() == key.casefold()), "")
    if (key or severities) and not ticket.severity:
        names = ", ".join(f"{name} ({each})" for each, name in severities.items())
        message = _("Choose one of %(expected)s.") % {"expected": names}
        raise InvalidInput(
            message if names else _("This service's faults have no severity."), field="severity"
        )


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
    times = _clock_times(ticket)
    return (
        Phrase("{value} ({name})", value=times, name=ticket.severity_label)
        if ticket.severity
        else times
    )


def _clock_times(ticket: Ticket) -> Phrase:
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
