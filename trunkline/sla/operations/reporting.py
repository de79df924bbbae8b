"""Reporting a fault, and what the customer says once it is restored."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.operations import attach
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import NotOffered
from trunkline.core.locking import lock
from trunkline.core.numbering import next_reference
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Service
from trunkline.sla import transitions
from trunkline.sla.models import Ticket
from trunkline.sla.operations.repair_clock import (
    checked_time,
    deadline_sentence,
    retime,
    to_the_minute,
)
from trunkline.sla.operations.stops import add_stop
from trunkline.sla.terms.upkeep import UPKEEP_TERMS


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
) -> tuple[Ticket, bool]:
    """Open a ticket, or join the service's live one. Returns it, and whether it is new."""
    authorize(actor, Permission.REPORT_FAULTS, service)
    if (reported_at or channel != Ticket.Channel.PORTAL) and not actor.has_perm(Permission.PROCESS):
        raise PermissionDenied
    lock(service)
    if service.status != Service.Status.ACTIVE or service.product_key not in UPKEEP_TERMS:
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
    if live:
        _join(actor, live, moment, description)
    else:
        _open(actor, ticket, moment)
    attach(ticket, actor, files)
    return ticket, live is None


def earliest_report(ticket: Ticket) -> datetime:
    """Faults on one service do not overlap, or the same hours would be paid for twice."""
    earlier = ticket.service.tickets.exclude(restored_at=None)
    if ticket.pk:
        earlier = earlier.filter(pk__lt=ticket.pk)
    in_service = start_of(ticket.service.started_on, ticket.agreement.zone)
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
    if ticket.cause and ticket.cause.is_wasted_visit:
        ticket.cause_key = ""
    if restored_at and (stop_reason := ticket.terms.stop_while_confirming):
        add_stop(actor, ticket, stop_reason, reason, restored_at, to_the_minute(ticket, None))
    retime(ticket)
    sentence = Phrase(
        "Reopened: the fault persists. {deadline}", deadline=deadline_sentence(ticket)
    )
    timeline.record(ticket, actor, sentence, remark=reason, tell=ticket.both_sides())


def _close(actor: Actor, ticket: Ticket, sentence: Phrase) -> None:
    ticket.status, ticket.closed_at = Ticket.Status.CLOSED, clock.now()
    ticket.save()
    timeline.record(ticket, actor, sentence, tell=ticket.customer_addresses())


def _open(actor: User, ticket: Ticket, moment: datetime) -> None:
    ticket.reported_at = moment
    ticket.reference = next_reference("TKT", ticket.agreement.today.year)
    ticket.save()
    retime(ticket)
    sentence = Phrase(
        "Fault on {service} received on {time}. {deadline}",
        service=ticket.service.reference,
        time=ticket.local(moment),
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
