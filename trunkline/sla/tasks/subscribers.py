"""Making an order's tasks, and keeping its forecast up to date."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity.events import subscribe
from trunkline.orders.ordering import events
from trunkline.orders.ordering.queries import locked_order
from trunkline.sla.appointments.operations import AppointmentBooked
from trunkline.sla.delivery.events import DelayRecorded
from trunkline.sla.delivery.subscribers import start_clock
from trunkline.sla.tasks.forecasts import ForecastAged, forecast
from trunkline.sla.tasks.models import Task
from trunkline.sla.tasks.operations import PLAN, plan_delivery

_OF_FORECASTS = (
    *(ForecastAged, AppointmentBooked, DelayRecorded),
    *(events.OrderClosed, events.OrderCorrected, events.ReadinessChanged, events.DueDateMoved),
)


@subscribe(events.OrderAccepted, _("Make an order's tasks"), name="sla.make_tasks")
def make_tasks(event: events.OrderAccepted) -> None:
    order = locked_order(event)
    if PLAN.is_open(order):
        # The plan is fitted to the due date, whichever job comes first.
        start_clock(order)
        plan_delivery(actor=SYSTEM, order=order)


def _bears_on_tasks(event: Any) -> bool:
    return isinstance(event, _OF_FORECASTS) and Task.objects.filter(order=event.order_id).exists()


@subscribe(
    events.OrderEvent, _("Forecast a delivery"), name="sla.forecast", only_if=_bears_on_tasks
)
def forecast_again(event: events.OrderEvent) -> None:
    forecast(locked_order(event))
