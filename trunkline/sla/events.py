"""Alarms that this package sets for itself."""

from trunkline.activity.events import Event
from trunkline.orders.events import OrderEvent


class DeliveryDateNear(OrderEvent, frozen=True):
    pass


class DeliveryLate(OrderEvent, frozen=True):
    """Set for each day of a delay, as the penalty grows."""


class WaitedTooLong(OrderEvent, frozen=True):
    pass


class ClaimDateNear(Event, frozen=True):
    penalty_id: int


class ClaimDatePassed(Event, frozen=True):
    penalty_id: int


class TicketEvent(Event, frozen=True):
    ticket_id: int


class TicketChanged(TicketEvent, frozen=True):
    """Its times or its cause, for offers that charge by a month's tickets."""


class RepairDeadlineNear(TicketEvent, frozen=True):
    pass


class RepairLate(TicketEvent, frozen=True):
    """Set for each hour of a delay, as the penalty grows."""


class ConfirmationOverdue(TicketEvent, frozen=True):
    pass


class YearEnded(Event, frozen=True):
    service_id: int
