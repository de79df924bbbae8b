"""How far an order's delivery has come, as one user may see it."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core.figures import Figure
from trunkline.orders.models import Order
from trunkline.sla.tasks.forecasts import penalty_at_forecast
from trunkline.sla.tasks.models import Task
from trunkline.sla.tasks.queries import is_customers_turn


@dataclass(frozen=True)
class DeliveryProgress:
    """A customer gets the milestones and their own steps. The `penalty` is for staff."""

    steps: list[Task]
    forecast_on: date | None
    turn: Literal["customer", "provider"] | None
    is_in_jeopardy: bool
    penalty: Figure | None

    @classmethod
    def of(cls, order: Order, user: User) -> "DeliveryProgress":
        is_staff = user.has_perm(Permission.OVERSEE)
        tasks = list(order.tasks.select_related("assignee").order_by("forecast_on", "number"))
        shown = [
            task
            for task in tasks
            if is_staff
            or (task.status != Task.Status.SKIPPED and (task.is_milestone or task.is_customers))
        ]
        is_running = order.is_under_way and not order.is_clock_stopped
        is_theirs = order.is_open and is_customers_turn(order, tasks)
        return cls(
            steps=shown,
            forecast_on=order.forecast_on if order.is_under_way else None,
            turn="customer" if is_theirs else "provider" if order.is_open else None,
            is_in_jeopardy=order.is_in_jeopardy,
            penalty=penalty_at_forecast(order) if is_staff and is_running else None,
        )
