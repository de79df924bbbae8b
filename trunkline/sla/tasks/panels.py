from datetime import timedelta

from trunkline.accounts.models import User
from trunkline.core import clock
from trunkline.orders.models import Order
from trunkline.orders.ordering.views import OrderPage
from trunkline.sla.tasks.operations import needs_work
from trunkline.sla.tasks.progress import DeliveryProgress
from trunkline.web.panels import Panel

_BUTTONS = (
    "confirm-appointment",
    "move-appointment",
    "book-appointment",
    "add-task",
    "plan-delivery",
)


def _progress(order: Order, user: User) -> dict[str, object] | None:
    if not needs_work(order):
        return None
    progress, appointments = DeliveryProgress.of(order, user), list(order.appointments.all())
    if not (order.is_open or progress.steps or appointments):
        return None
    return {
        "progress": progress,
        "appointments": appointments,
        "buttons": _BUTTONS,
        "awaits_tasks": not progress.steps and _is_just_accepted(order),
    }


def _is_just_accepted(order: Order) -> bool:
    """A job makes its tasks, which may take a moment."""
    return bool(order.accepted_at and clock.now() - order.accepted_at < timedelta(minutes=1))


OrderPage.panels.insert(0, Panel("sla/_progress.html", _progress))
