"""One failure across many services: a ticket for each, opened and restored together.

The tickets are opened at once, with their deadlines. For a large outage, what takes longer (alarms,
penalties, timelines and mail) follows as a job for each ticket, so that nobody else waits for it.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import schedule_new, subscribe
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, Refusal, WrongState
from trunkline.core.phrases import Message, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference, next_references
from trunkline.orders.models import Service
from trunkline.sla.models import Outage, Ticket
from trunkline.sla.tickets.events import TicketEvent
from trunkline.sla.tickets.opening import first_tickets
from trunkline.sla.tickets.operations import announce, report_fault, restore

MOST_AT_ONCE = 25


class TicketOpenedInBulk(TicketEvent, frozen=True):
    pass


class TicketToRestore(TicketEvent, frozen=True):
    actor_id: int
    cause: str
    diagnosis: str
    restored_at: datetime
    agreed_due_at: datetime | None = None


def open_outage(
    *,
    actor: User,
    services: Iterable[Service],
    description: str,
    reported_at: datetime | None = None,
) -> Outage:
    """A service that has a live ticket keeps it, and that ticket joins the outage."""
    authorize(actor, Permission.REPAIR)
    authorize(actor, Permission.REPORT_FAULTS)
    affected = _read_anew(actor, services)
    agreement = agreement_of_one_provider(affected)
    affected = [each for each in affected if not each.suspension] or affected
    # Worked out before the transaction begins, since on SQLite that stops all other writers.
    drafted = first_tickets(actor, affected, description, reported_at)
    with transaction.atomic():
        tickets = _still_possible(drafted, affected)
        outage = Outage.objects.create(
            reference=next_reference("OUT", agreement.today.year),
            provider=agreement.provider,
            description=description,
            started_at=agreement.offer.region.local(reported_at or clock.now()),
            opened_by=actor,
        )
        _open(outage, tickets, agreement.today.year)
        opened = {ticket.service_id for ticket in tickets}
        for service in (each for each in affected if each.pk not in opened):
            with _naming(service):
                ticket, _is_new = report_fault(
                    actor=actor,
                    service=service,
                    description=description,
                    channel=Ticket.Channel.PROVIDER,
                    reported_at=reported_at,
                )
            outage.tickets.add(ticket)
    return outage


def _read_anew(actor: User, services: Iterable[Service]) -> list[Service]:
    wanted = {service.pk for service in services}
    found = list(Service.visible_to(actor).filter(pk__in=wanted).order_by("pk"))
    if len(found) < len(wanted):
        raise PermissionDenied
    prefetch_related_objects(found, "agreement__provider")
    return found


def _still_possible(drafted: list[Ticket], affected: list[Service]) -> list[Ticket]:
    """It takes the services' locks, in the order of their keys, as everybody does."""
    services = Service.objects.filter(pk__in=[each.pk for each in affected]).order_by("pk")
    locked = services.select_for_update(no_key=True)
    owners = dict(locked.filter(status=Service.Status.ACTIVE).values_list("pk", "agreement"))
    live = Ticket.objects.filter(service__in=owners).exclude(status=Ticket.Status.CLOSED)
    taken = set(live.values_list("service", flat=True))
    return [
        ticket
        for ticket in drafted
        if owners.get(ticket.service_id) == ticket.agreement_id and ticket.service_id not in taken
    ]


def _open(outage: Outage, tickets: list[Ticket], year: int) -> None:
    for ticket, reference in zip(tickets, next_references("TKT", year, len(tickets)), strict=True):
        ticket.reference, ticket.outage = reference, outage
    Ticket.objects.bulk_create(tickets, 500)
    events = [TicketOpenedInBulk(ticket_id=ticket.pk) for ticket in tickets]
    if len(events) > MOST_AT_ONCE:
        schedule_new((event, clock.now(), "") for event in events)
    else:
        for event in events:
            announce_ticket(event)


@subscribe(TicketOpenedInBulk, gettext_lazy("Announce a fault"), name="sla.announce_ticket")
def announce_ticket(event: TicketOpenedInBulk) -> None:
    ticket = Ticket.objects.get(pk=event.ticket_id)
    lock(ticket)
    announce(ticket.recorded_by, ticket)


@transaction.atomic
def restore_outage(*, actor: User, outage: Outage, **finding: Any) -> None:
    """Restore each ticket that is still open. `finding` is as for one ticket.

    Up to `MOST_AT_ONCE`, it is all or none. Of more, the first of each product is restored here,
    which checks the finding, and jobs restore the others as of the same time.
    """
    authorize(actor, Permission.REPAIR, outage)
    lock(outage)
    waiting = outage.tickets.filter(status=Ticket.Status.OPEN).order_by("service")
    rows = list(waiting.values_list("pk", "service__product_key", "reported_at"))
    if not rows:
        raise WrongState(_("No ticket of this outage is open."))
    at_once = {pk for pk, _product, _at in rows}
    if len(rows) > MOST_AT_ONCE:
        # The latest report is the one that a time of restoring may come before.
        by_report = sorted(rows, key=lambda row: row[2])
        at_once = set({product: pk for pk, product, _at in by_report}.values())
    finding["restored_at"] = finding.get("restored_at") or clock.now()
    for ticket in waiting.filter(pk__in=at_once):
        with _naming(ticket):
            restore(actor=actor, ticket=ticket, **finding)
    later = (pk for pk, _product, _at in rows if pk not in at_once)
    schedule_new(
        (TicketToRestore(ticket_id=pk, actor_id=actor.pk, **finding), clock.now(), "")
        for pk in later
    )


@subscribe(TicketToRestore, gettext_lazy("Restore a service"), name="sla.restore_ticket")
def restore_ticket(event: TicketToRestore) -> None:
    ticket, actor = Ticket.objects.get(pk=event.ticket_id), User.objects.get(pk=event.actor_id)
    lock(ticket)
    if not ticket.is_open:
        return
    try:
        restore(actor=actor, ticket=ticket, **event.model_dump(exclude={"ticket_id", "actor_id"}))
    except (Refusal, PermissionDenied) as refusal:
        sentence = Phrase("It could not be restored with its outage, and is still open.")
        timeline.record(
            ticket,
            SYSTEM,
            sentence,
            remark=Phrase.of(Message(str(refusal))),
            private=True,
            tell=ticket.staff_addresses(),
        )


def steps_left(outage: Outage) -> int:
    """How many of its tickets still wait for their job."""
    jobs = Job.objects.filter(subscriber__in=("sla.announce_ticket", "sla.restore_ticket"))
    named = {event["ticket_id"] for event in jobs.values_list("event", flat=True)}
    return outage.tickets.filter(pk__in=named).count() if named else 0


def agreement_of_one_provider(services: Sequence[Service]) -> Agreement:
    if len({service.agreement.provider_id for service in services}) != 1:
        raise InvalidInput(_("Choose services of one provider."), field="services")
    return services[0].agreement


@contextmanager
def _naming(subject: Service | Ticket) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise type(refusal)(f"{subject}: {refusal.message}", field=refusal.field) from refusal
