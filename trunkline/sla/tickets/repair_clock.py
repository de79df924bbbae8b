"""A ticket's clock. It is always worked out afresh from the ticket and its stops."""

from datetime import UTC, datetime, timedelta

from django.utils.translation import gettext as _

from trunkline.activity.events import publish, schedule, unschedule
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.sla.availability.operations import close_years
from trunkline.sla.availability.queries import within_yearly_cap, year_on
from trunkline.sla.clocks import HOUR, RepairClock
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.operations import Assessment, assess
from trunkline.sla.tickets import queries
from trunkline.sla.tickets.events import RepairDeadlineNear, RepairLate, TicketChanged

# Meeting a deadline exactly is on time.
JUST_AFTER = timedelta(seconds=1)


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
    ticket.save()
    _set_alarms(ticket, _read_clock(ticket))
    _charge_wasted_visit(ticket)
    if not ticket.is_open:
        for service in [ticket.service, *ticket.terms.carries(ticket.service)]:
            close_years(service)
    publish(TicketChanged(ticket_id=ticket.pk))


def count_delay(ticket: Ticket) -> None:
    """Bring a late ticket's penalty up to now, and set the alarm for its next started hour."""
    repair = _read_clock(ticket)
    started_hours = -(-ticket.late // HOUR)
    at = repair.late_by(started_hours * HOUR + JUST_AFTER)
    schedule(RepairLate(ticket_id=ticket.pk), at=at, key=f"{ticket.reference}:late")


def _read_clock(ticket: Ticket) -> RepairClock:
    repair, until = queries.clock_of(ticket), ticket.interval.end
    is_stopped = ticket.is_open and any(not s.ended_at for s in queries.stops_in_force(ticket))
    ticket.due_at = None if is_stopped else repair.due_at.astimezone(UTC)
    ticket.counted = repair.counted(until)
    ticket.late = timedelta(0) if ticket.is_excused else repair.late(until)
    ticket.steps = _steps(ticket, repair, until)
    ticket.save()
    _assess_repair(ticket, repair, until)
    return repair


def deadline_sentence(ticket: Ticket) -> Phrase:
    if ticket.is_excused:
        return Phrase("The deadline does not bind.")
    if ticket.due_at is None:
        return Phrase("The clock is stopped.")
    return Phrase("The repair is due by {due}.", due=ticket.local(ticket.due_at))


def _steps(ticket: Ticket, repair: RepairClock, until: datetime) -> list[Phrase]:
    steps = [Phrase("Reported on {time}.", time=ticket.local(ticket.reported_at))]
    if ticket.due_at is None:
        return [*steps, deadline_sentence(ticket)]
    if repair.starts_at.astimezone(UTC) != ticket.reported_at:
        steps.append(
            Phrase("After a stop, the whole time started again on {time}.", time=repair.starts_at)
        )
    if ticket.restored_at:
        steps.append(Phrase("Restored on {time}.", time=ticket.local(ticket.restored_at)))
    elif ticket.late:
        steps.append(Phrase("Not restored as of {time}.", time=ticket.local(until)))
    steps += repair.steps(None if ticket.is_excused else until)
    if ticket.is_excused and ticket.cause:
        cause = ticket.cause
        steps.append(
            Phrase("{cause}: the deadline does not bind.", cause=cause.label, clause=cause.clause)
        )
    return steps


def _set_alarms(ticket: Ticket, repair: RepairClock) -> None:
    warning, late = f"{ticket.reference}:warning", f"{ticket.reference}:late"
    if not ticket.is_open or ticket.is_excused or ticket.due_at is None:
        unschedule(warning, late)
        return
    schedule(RepairDeadlineNear(ticket_id=ticket.pk), at=repair.warning_at, key=warning)
    schedule(RepairLate(ticket_id=ticket.pk), at=ticket.due_at + JUST_AFTER, key=late)


def _assess_repair(ticket: Ticket, repair: RepairClock, until: datetime) -> None:
    terms, version, tariff = ticket.terms, ticket.version, ticket.tariff
    source = f"{ticket.reference}:repair"
    figure, fee = Figure(amount=ZERO, steps=[]), terms.monthly_fee(version, ticket.reported_on)
    if not ticket.is_excused:
        figure = terms.repair_penalty(version, repair, until, fee.amount, tariff).after(fee)
    if year := year_on(ticket.service, ticket.reported_on):
        figure = within_yearly_cap(figure, source, year, terms.yearly_cap(version, tariff))
    assess(
        Assessment(
            source=source,
            kind=Penalty.Kind.REPAIR,
            agreement=ticket.agreement,
            label=Phrase(
                "Late repair of {ticket}: {label}", ticket=ticket.reference, label=ticket.label
            ),
            figure=Figure(amount=figure.amount, steps=[*ticket.steps, *figure.steps]),
            monthly_fee=fee.amount,
            price_list=version.price_list,
            arose_on=ticket.reported_on,
            is_final=not ticket.is_open,
            claim_until=terms.claim_until(ticket.reported_on, tariff),
            service=ticket.service,
            ticket=ticket,
        )
    )


def wasted_visit_fee(ticket: Ticket) -> Figure | None:
    if ticket.is_open or not (ticket.cause and ticket.cause.is_wasted_visit):
        return None
    return ticket.terms.wasted_visit(ticket.tariff)


def _charge_wasted_visit(ticket: Ticket) -> None:
    withdrawn = Figure(amount=ZERO, steps=[Phrase("The visit was not wasted after all.")])
    service = ticket.service
    post_charge(
        item=BilledItem(
            ticket.agreement, service.reference, service.heading, ticket.version.price_list
        ),
        source=f"{ticket.reference}:wasted-visit",
        description=Phrase("Wasted visit, ticket {ticket}", ticket=ticket.reference),
        figure=wasted_visit_fee(ticket) or withdrawn,
        occurred_on=ticket.local(ticket.interval.end).date(),
    )
