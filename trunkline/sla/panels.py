"""What this package adds to the pages of orders and services."""

from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.activity.jobs import due_jobs, external_subscribers
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.views import OrderPage
from trunkline.orders.services.views import ServicePage
from trunkline.sla.availability.queries import availability_of
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.queries import penalties_for
from trunkline.sla.tickets.queries import tickets_for, tickets_in_brief
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.panels import Panel

TICKETS_SHOWN = 8


def penalty_panel(penalties: QuerySet[Penalty]) -> dict[str, object] | None:
    due = list(penalties.exclude(status=Penalty.Status.VOID))
    return {"penalties": due} if due else None


def _order_penalties(order: Order, user: User) -> dict[str, object] | None:
    panel = penalty_panel(penalties_for(user).filter(order=order))
    is_late = order.delivered_on and order.due_on and order.delivered_on > order.due_on
    return _unless_stale(panel, order_id=order.pk) if panel or is_late else None


def _unless_stale(panel: dict[str, object] | None, **named: int) -> dict[str, object] | None:
    """While a job is about to assess the record, its penalty is not shown as it was before."""
    about = {f"event__{name}": pk for name, pk in named.items()}
    waiting = due_jobs().filter(attempts=0, **about).exclude(subscriber__in=external_subscribers())
    return {"is_stale": True} if waiting.exists() else panel


def _service_penalties(service: Service, user: User) -> dict[str, object] | None:
    return penalty_panel(penalties_for(user).filter(service=service))


def ticket_penalties(ticket: Ticket, user: User) -> dict[str, object] | None:
    panel = penalty_panel(penalties_for(user).filter(ticket=ticket))
    return _unless_stale(panel, ticket_id=ticket.pk) if panel else None


def _upkeep(service: Service, user: User) -> dict[str, object] | None:
    if service.product_key not in REPAIR_TERMS:
        return None
    tickets = tickets_in_brief(tickets_for(user)).filter(service=service)[:TICKETS_SHOWN]
    return availability_of(service, user) | {"tickets": tickets}


def _delays(order: Order, user: User) -> dict[str, object] | None:
    delays = list(order.delays.select_related("author"))
    return {"delays": delays} if delays else None


OrderPage.panels += [
    Panel("sla/_penalties.html", _order_penalties),
    Panel("sla/_delays.html", _delays),
]
ServicePage.panels += [
    Panel("sla/_upkeep.html", _upkeep),
    Panel("sla/_penalties.html", _service_penalties),
]
