from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.catalog.events import CalendarChanged
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.orders.events import ServiceChanged, ServicesMovedIn
from trunkline.orders.models import Service
from trunkline.sla import readings
from trunkline.sla.events import (
    ConfirmationOverdue,
    RepairDeadlineNear,
    RepairLate,
    TicketEvent,
    YearEnded,
)
from trunkline.sla.models import Ticket
from trunkline.sla.operations import repair_clock, reporting, years
from trunkline.sla.terms.upkeep import UPKEEP_TERMS


def _locked(event: TicketEvent) -> Ticket:
    return Ticket.objects.select_for_update(no_key=True).get(pk=event.ticket_id)


def _escalate_once(ticket: Ticket, sentence: Phrase, *, private: bool) -> None:
    if not timeline.has_recorded(ticket, sentence):
        tell = ticket.escalation_addresses()
        timeline.record(ticket, SYSTEM, sentence, private=private, tell=tell)


def _warn(ticket: Ticket) -> bool:
    """Warn if it is time to, and say whether the clock runs against a deadline at all."""
    if not ticket.is_open or ticket.is_excused or ticket.due_at is None:
        return False
    if readings.clock_of(ticket).warning_at <= clock.now():
        sentence = Phrase(
            "The deadline is near: the repair is due by {due}.", due=ticket.local(ticket.due_at)
        )
        _escalate_once(ticket, sentence, private=True)
    return True


@subscribe(RepairDeadlineNear, _("Warn of the repair deadline"))
def warn_of_repair_deadline(event: RepairDeadlineNear) -> None:
    _warn(_locked(event))


@subscribe(RepairLate, _("Count an hour of delay"))
def count_hour_of_delay(event: RepairLate) -> None:
    ticket = _locked(event)
    if _warn(ticket) and ticket.due_at and ticket.due_at < clock.now():
        sentence = Phrase(
            "The repair deadline, {due}, has passed.", due=ticket.local(ticket.due_at)
        )
        _escalate_once(ticket, sentence, private=False)
        repair_clock.count_delay(ticket)


@subscribe(ConfirmationOverdue, _("Close a repair that nobody confirmed"))
def close_unconfirmed(event: ConfirmationOverdue) -> None:
    ticket = _locked(event)
    if ticket.status == Ticket.Status.RESTORED:
        reporting.confirm(actor=SYSTEM, ticket=ticket)


@subscribe(CalendarChanged, _("Work out repair deadlines anew"))
def retime_live_tickets(event: CalendarChanged) -> None:
    live = Ticket.objects.filter(agreement__offer_key=event.offer_key).exclude(
        status=Ticket.Status.CLOSED
    )
    for ticket in live.select_for_update(no_key=True, of=["self"]).order_by("service"):
        before = ticket.due_at
        repair_clock.retime(ticket)
        if ticket.due_at != before:
            deadline = repair_clock.deadline_sentence(ticket)
            sentence = Phrase("A closing day moves the deadline. {deadline}", deadline=deadline)
            timeline.record(ticket, SYSTEM, sentence, tell=ticket.customer_addresses())


@subscribe(ServiceChanged, _("Watch the service levels"))
def follow_service(event: ServiceChanged) -> None:
    service = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    # A fault that outlasts a takeover is the new owner's to follow and to claim for.
    service.tickets.filter(status=Ticket.Status.OPEN).update(agreement=service.agreement)
    years.close_years(service)


@subscribe(ServicesMovedIn, _("Watch the service levels"), slow=True)
def follow_moved_in_services(event: ServicesMovedIn) -> None:
    moved = Service.objects.filter(pk__in=event.service_ids, product_key__in=UPKEEP_TERMS.keys())
    services = moved.select_for_update(no_key=True).order_by("pk")
    years.watch_first_years(services.prefetch_related("agreement", "versions__price_list"))


@subscribe(YearEnded, _("Assess the year's availability"))
def close_year(event: YearEnded) -> None:
    years.close_years(Service.objects.select_for_update(no_key=True).get(pk=event.service_id))
