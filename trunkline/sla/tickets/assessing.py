"""Reading one ticket's clock, and what the fault comes to before any cap."""

from datetime import UTC, datetime, timedelta

from trunkline.accounts.models import Agreement
from trunkline.activity.events import schedule, unschedule
from trunkline.activity.notifications.operations import unlink_news
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.sla.clocks import RepairClock
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.operations import Assessment
from trunkline.sla.tickets import queries
from trunkline.sla.tickets.events import RepairDeadlineNear, RepairLate
from trunkline.sla.tickets.terms import FaultCause

# Meeting a deadline exactly is on time.
JUST_AFTER = timedelta(seconds=1)


def pass_on(ticket: Ticket, agreement: Agreement) -> None:
    """Give it to the owner who is owed for it."""
    if ticket.agreement_id != agreement.pk:
        unlink_news(ticket.reference, ticket.customer)
        ticket.agreement = agreement
        ticket.save(update_fields=["agreement"])


def read_clock(ticket: Ticket) -> RepairClock:
    """Store on the ticket what its clock shows now."""
    repair, until = queries.clock_of(ticket), ticket.interval.end
    before = ticket.due_at, ticket.counted, ticket.late, ticket.steps
    is_stopped = ticket.is_open and any(not s.ended_at for s in queries.stops_in_force(ticket))
    ticket.due_at = None if is_stopped else repair.due_at.astimezone(UTC)
    ticket.counted = repair.counted(until)
    ticket.late = timedelta(0) if ticket.is_excused else repair.late(until)
    ticket.steps = _steps(ticket, repair, until)
    if before != (ticket.due_at, ticket.counted, ticket.late, ticket.steps):
        ticket.save(update_fields=["due_at", "counted", "late", "steps"])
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
    if ticket.has_outlasted_service:
        steps.append(
            Phrase("The clock stopped with the service, on {time}.", time=ticket.local(until))
        )
    elif ticket.restored_at:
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


def set_alarms(ticket: Ticket, repair: RepairClock) -> None:
    warning, late = f"{ticket.reference}:warning", f"{ticket.reference}:late"
    if not ticket.is_running or ticket.due_at is None:
        unschedule(warning, late)
        return
    schedule(RepairDeadlineNear(ticket_id=ticket.pk), at=repair.warning_at, key=warning)
    schedule(RepairLate(ticket_id=ticket.pk), at=ticket.due_at + JUST_AFTER, key=late)


def repair_assessment(ticket: Ticket, repair: RepairClock) -> Assessment:
    terms, tariff = ticket.terms, ticket.tariff
    version = ticket.version.as_paid_on(ticket.judged_on, ticket.agreement_id)
    figure, fee = Figure(amount=ZERO, steps=[]), terms.monthly_fee(version, ticket.judged_on)
    if not ticket.is_excused:
        until = ticket.interval.end
        figure = terms.repair_penalty(version, repair, until, fee.amount, tariff).after(fee)
    return Assessment(
        source=f"{ticket.reference}:repair",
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


def wasted_visit_fee(ticket: Ticket) -> Figure | None:
    return None if ticket.is_open or not ticket.cause else visit_fee(ticket, ticket.cause)


def visit_fee(ticket: Ticket, cause: FaultCause) -> Figure | None:
    """What the customer pays for the visit, if that is the finding."""
    if cause.is_visit_charged_later:
        month = Span.period_of(ticket.reported_on)
        price_list = price_list_for(ticket.agreement, month.last)
        return ticket.terms.wasted_visit(tariff_of(price_list))
    return ticket.terms.wasted_visit(ticket.tariff) if cause.is_wasted_visit else None


def charge_wasted_visit(ticket: Ticket) -> None:
    withdrawn = Figure(amount=ZERO, steps=[Phrase("The visit was not wasted after all.")])
    service, is_ours = ticket.service, ticket.cause and ticket.cause.is_wasted_visit
    post_charge(
        item=BilledItem(
            ticket.agreement, service.reference, service.heading, ticket.version.price_list
        ),
        source=f"{ticket.reference}:wasted-visit",
        description=Phrase("Wasted visit, ticket {ticket}", ticket=ticket.reference),
        figure=(is_ours and wasted_visit_fee(ticket)) or withdrawn,
        occurred_on=ticket.local(ticket.interval.end).date(),
    )
