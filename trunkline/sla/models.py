"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.sla.appointments.models import Appointment
from trunkline.sla.availability.models import ClosedYear
from trunkline.sla.delivery.models import Delay
from trunkline.sla.outages.models import Outage
from trunkline.sla.penalties.models import Penalty
from trunkline.sla.tasks.models import DeliveryPlan, Task
from trunkline.sla.tickets.models import ClockStop, Ticket
from trunkline.sla.works.models import PlannedWorks

__all__ = [
    "Appointment",
    "ClockStop",
    "ClosedYear",
    "Delay",
    "DeliveryPlan",
    "Outage",
    "Penalty",
    "PlannedWorks",
    "Task",
    "Ticket",
]
