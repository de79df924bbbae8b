"""What happens to a ticket, and the alarms of its clock."""

from datetime import date

from trunkline.activity.events import Event


class TicketEvent(Event, frozen=True):
    ticket_id: int


class TicketChanged(TicketEvent, frozen=True):
    """A ticket's times or cause have changed, for offers that charge by a month's tickets."""

    was_reported_on: date | None = None


class RepairDeadlineNear(TicketEvent, frozen=True):
    pass


class RepairLate(TicketEvent, frozen=True):
    """A fault is past its deadline. Set for each hour of a delay, as the penalty grows."""


class ConfirmationOverdue(TicketEvent, frozen=True):
    pass
