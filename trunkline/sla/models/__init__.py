from trunkline.sla.models.delays import Delay
from trunkline.sla.models.penalties import Penalty
from trunkline.sla.models.tickets import ClockStop, Outage, Ticket
from trunkline.sla.models.works import PlannedWorks
from trunkline.sla.models.years import ClosedYear

__all__ = ["ClockStop", "ClosedYear", "Delay", "Outage", "Penalty", "PlannedWorks", "Ticket"]
