"""A ticket's clock. It is always worked out afresh from the ticket and its stops."""

from datetime import UTC, datetime

from django.utils.translation import gettext as _

from trunkline.activity.events import publish, schedule
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput
from trunkline.sla.clocks import HOUR
from trunkline.sla.models import Ticket
from trunkline.sla.reconciling import reconcile, reconcile_with_carried
from trunkline.sla.tickets.assessing import JUST_AFTER, read_clock, set_alarms
from trunkline.sla.tickets.events import RepairLate, TicketChanged


def to_the_minute(ticket: Ticket, moment: datetime | None) -> datetime:
    """A ticket's times are whole minutes, as people can type them. None is now."""
    return ticket.local(moment or clock.now()).astimezone(UTC).replace(second=0, microsecond=0)


def checked_time(
    ticket: Ticket, moment: datetime | None, earliest: datetime, field: str
) -> datetime:
    moment = to_the_minute(ticket, moment)
    if not earliest <= moment <= clock.now():
        shown = formatting.moment(ticket.local(earliest))
        raise InvalidInput(_("Choose a time from %(time)s to now.") % {"time": shown}, field=field)
    return moment


def retime(ticket: Ticket) -> None:
    """After any change to a locked ticket or its stops: save it, and settle all that follows."""
    stored = Ticket.objects.values_list("reported_at", flat=True).get(pk=ticket.pk)
    was_reported_on = ticket.local(stored).date()
    ticket.save()
    set_alarms(ticket, read_clock(ticket))
    reconcile_with_carried(ticket.service, min(was_reported_on, ticket.reported_on))
    publish(TicketChanged(ticket_id=ticket.pk, was_reported_on=was_reported_on))


def count_delay(ticket: Ticket) -> None:
    """Bring a late ticket's penalty up to now, and set the alarm for its next started hour."""
    repair = read_clock(ticket)
    reconcile(ticket.service, ticket.reported_on)
    if ticket.is_running:
        started_hours = -(-ticket.late // HOUR)
        at = repair.late_by(started_hours * HOUR + JUST_AFTER)
        schedule(RepairLate(ticket_id=ticket.pk), at=at, key=f"{ticket.reference}:late")
