from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.catalog.events import CalendarChanged
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.sla.models import Ticket
from trunkline.sla.tickets import operations, queries, repair_clock
from trunkline.sla.tickets.assessing import deadline_sentence
from trunkline.sla.tickets.events import (
    ConfirmationOverdue,
    RepairDeadlineNear,
    RepairLate,
    TicketEvent,
)


def _locked(event: TicketEvent) -> Ticket:
    ticket = Ticket.objects.get(pk=event.ticket_id)
    lock(ticket)
    return ticket


def _escalate_once(ticket: Ticket, sentence: Phrase, *, private: bool) -> None:
    if not timeline.has_recorded(ticket, sentence):
        tell = ticket.escalation_addresses()
        timeline.record(ticket, SYSTEM, sentence, private=private, tell=tell)


def _warn(ticket: Ticket) -> bool:
    """Warn if it is time to, and say whether the clock runs against a deadline at all."""
    if not ticket.is_running or ticket.due_at is None:
        return False
    if queries.clock_of(ticket).warning_at <= clock.now() <= ticket.due_at:
        sentence = Phrase(
            "The deadline is near: the repair is due by {due}.", due=ticket.local(ticket.due_at)
        )
        _escalate_once(ticket, sentence, private=True)
    return True


@subscribe(RepairDeadlineNear, _("Warn of the repair deadline"), name="sla.warn_of_repair_deadline")
def warn_of_repair_deadline(event: RepairDeadlineNear) -> None:
    _warn(_locked(event))


@subscribe(RepairLate, _("Count an hour of delay"), name="sla.count_hour_of_delay")
def count_hour_of_delay(event: RepairLate) -> None:
    ticket = _locked(event)
    if _warn(ticket) and ticket.due_at and ticket.due_at < clock.now():
        sentence = Phrase(
            "The repair deadline, {due}, has passed.", due=ticket.local(ticket.due_at)
        )
        _escalate_once(ticket, sentence, private=False)
        repair_clock.count_delay(ticket)


@subscribe(
    ConfirmationOverdue, _("Close a repair that nobody confirmed"), name="sla.close_unconfirmed"
)
def close_unconfirmed(event: ConfirmationOverdue) -> None:
    ticket = _locked(event)
    if ticket.status == Ticket.Status.RESTORED:
        operations.confirm(actor=SYSTEM, ticket=ticket)


@subscribe(CalendarChanged, _("Work out repair deadlines anew"), name="sla.retime_live_tickets")
def retime_live_tickets(event: CalendarChanged) -> None:
    live = Ticket.objects.filter(agreement__offer_key=event.offer_key).exclude(
        status=Ticket.Status.CLOSED
    )
    for ticket in live.order_by("service"):
        lock(ticket)
        before = ticket.due_at
        repair_clock.retime(ticket)
        if ticket.due_at != before:
            deadline = deadline_sentence(ticket)
            sentence = Phrase("A closing day moves the deadline. {deadline}", deadline=deadline)
            timeline.record(ticket, SYSTEM, sentence, tell=ticket.customer_addresses())
