"""What this package adds to the pages of orders and services."""

from typing import Any

from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.core.panels import Panel
from trunkline.orders.models import Order, Service
from trunkline.orders.views.browsing import OrderPage, ServicePage
from trunkline.sla.models import Penalty
from trunkline.sla.queries import penalties_for


def penalty_panel(penalties: QuerySet[Penalty]) -> dict[str, Any] | None:
    due = list(penalties.exclude(status=Penalty.Status.VOID))
    return {"penalties": due} if due else None


def _order_penalties(order: Order, user: User) -> dict[str, Any] | None:
    return penalty_panel(penalties_for(user).filter(order=order))


def _service_penalties(service: Service, user: User) -> dict[str, Any] | None:
    return penalty_panel(penalties_for(user).filter(service=service))


def _delays(order: Order, user: User) -> dict[str, Any] | None:
    delays = list(order.delays.select_related("author"))
    return {"delays": delays} if delays else None


OrderPage.panels += [
    Panel("sla/_penalties.html", _order_penalties),
    Panel("sla/_delays.html", _delays),
]
ServicePage.panels += [Panel("sla/_penalties.html", _service_penalties)]
