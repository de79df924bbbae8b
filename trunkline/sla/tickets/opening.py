"""Many first reports at once, with a few queries for them all."""

from collections.abc import Sequence
from datetime import UTC, date, datetime

from django.db.models import Q, prefetch_related_objects

from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.core.remembering import remembering
from trunkline.orders.models import OrderItem, Service
from trunkline.orders.plans import Effect
from trunkline.sla.clocks import RepairClock
from trunkline.sla.models import PlannedWorks, Ticket
from trunkline.sla.tickets.repair_clock import to_the_minute
from trunkline.sla.tickets.terms import REPAIR_TERMS


def first_tickets(
    actor: User, services: Sequence[Service], description: str, reported_at: datetime | None
) -> list[Ticket]:
    """Unsaved, each with its deadline, for the services on which nothing else bears at that time.

    The others, and any that would be refused, are for `report_fault`.
    """
    prefetch_related_objects(services, "versions__price_list")
    tickets = []
    with remembering():
        for service in (each for each in services if _takes_faults(each)):
            ticket = Ticket(
                agreement=service.agreement,
                service=service,
                channel=Ticket.Channel.PROVIDER,
                description=description,
                recorded_by=actor,
            )
            ticket.reported_at = to_the_minute(ticket, reported_at)
            tickets.append(ticket)
        crossed = _with_history(tickets)
        plain = [
            ticket for ticket in tickets if ticket.service_id not in crossed and _is_in_time(ticket)
        ]
        for ticket in plain:
            ticket.severity = next(iter(ticket.severities), "")
            starts_at = ticket.local(ticket.reported_at)
            target = ticket.terms.target(ticket.version, starts_at, ticket.tariff)
            ticket.due_at = RepairClock(starts_at=starts_at, target=target).due_at.astimezone(UTC)
    return plain


def _takes_faults(service: Service) -> bool:
    terms = REPAIR_TERMS.get(service.product_key)
    is_running = service.status == Service.Status.ACTIVE and not service.suspensions
    return bool(is_running and terms and terms.takes_faults(service.version_on(date.max)))


def _is_in_time(ticket: Ticket) -> bool:
    return ticket.service.started_on <= ticket.reported_on and ticket.reported_at <= clock.now()


def _with_history(tickets: list[Ticket]) -> set[int]:
    """The services with another fault, planned works or their own delivery about that time."""
    if not tickets:
        return set()
    named, first = [each.service_id for each in tickets], min(tickets, key=lambda e: e.reported_at)
    faults = Ticket.objects.filter(
        ~Q(status=Ticket.Status.CLOSED) | Q(restored_at__gt=first.reported_at), service__in=named
    )
    works = PlannedWorks.objects.filter(services__in=named, ends_at__gt=first.reported_at)
    deliveries = OrderItem.objects.filter(
        service__in=named, effect=Effect.START, order__delivered_on__gt=first.reported_on
    )
    return {
        *faults.values_list("service", flat=True),
        *works.values_list("services", flat=True),
        *deliveries.values_list("service", flat=True),
    }
