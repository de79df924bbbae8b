"""Faults on the demo's circuits."""

from collections.abc import Callable
from datetime import date, datetime, timedelta

from trunkline.accounts.models import User
from trunkline.catalog.closing_days import save_closing_day
from trunkline.catalog.models import ClosingDay
from trunkline.core import clock
from trunkline.orders.models import Service
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.models import Ticket
from trunkline.sla.outages.operations import open_outage, restore_outage
from trunkline.sla.penalties.operations import approve, claim
from trunkline.sla.tickets import clock_stops
from trunkline.sla.tickets import operations as ticket_operations


def _hours_later(hours: int, minutes: int = 0) -> datetime:
    return clock.now() + timedelta(hours=hours, minutes=minutes)


class StagedFault:
    ticket: Ticket

    def __init__(self, cast: Cast, buyer: User, circuit: str, moment: datetime) -> None:
        self.clerk, self.buyer, self.circuit, self.moment = cast.staff, buyer, circuit, moment

    def report(self, description: str = "Loss of signal at site B.") -> Story:
        yield self.moment
        service = Service.objects.get(customer_reference=self.circuit)
        self.ticket, _is_new = ticket_operations.report_fault(
            actor=self.buyer, service=service, description=description, contact="Our NOC, all hours"
        )

    def restore(self, hours: int, cause: str, diagnosis: str) -> Story:
        yield _hours_later(hours, 20)
        ticket_operations.restore(
            actor=self.clerk, ticket=self.ticket, cause=cause, diagnosis=diagnosis
        )

    def confirm(self) -> Story:
        yield _hours_later(30)
        ticket_operations.confirm(actor=self.buyer, ticket=self.ticket)


def mended_in(hours: int, cause: str, diagnosis: str) -> Callable[[StagedFault], Story]:
    def plot(fault: StagedFault) -> Story:
        yield from fault.report()
        yield from fault.restore(hours, cause, diagnosis)
        yield from fault.confirm()

    return plot


quick = mended_in(2, "provider", "Replaced a line card.")
slow = mended_in(19, "provider", "Water in a joint closure; the pairs were remade.")


def long_and_claimed(fault: StagedFault) -> Story:
    yield from mended_in(47, "provider", "A multiplexer failed, and its spare did too.")(fault)
    claim(actor=fault.buyer, penalty=fault.ticket.penalties.get())
    yield days_later(3)
    approve(actor=fault.clerk, penalty=fault.ticket.penalties.get())


def contested(fault: StagedFault) -> Story:
    yield from fault.report("Errors on the line every few minutes.")
    yield _hours_later(2)
    clock_stops.stop_clock(
        actor=fault.clerk,
        ticket=fault.ticket,
        reason="site_closed",
        note="Nobody opened at site A.",
    )
    yield _hours_later(21)
    clock_stops.restart_clock(actor=fault.clerk, ticket=fault.ticket)
    yield from fault.restore(27, "site_closed", "Replaced the terminal at site A.")
    yield _hours_later(3)
    objection = "Our porter was there all day."
    clock_stops.contest_stop(
        actor=fault.buyer, ticket=fault.ticket, stop=fault.ticket.stops.get(), reason=objection
    )


def still_open(fault: StagedFault) -> Story:
    yield from fault.report()
    yield _hours_later(0, 25)
    ticket_operations.assign(actor=fault.clerk, ticket=fault.ticket, assignee=fault.clerk)


def _cable_cut(cast: Cast, moment: datetime) -> Story:
    yield moment
    outage = open_outage(
        actor=cast.staff,
        services=Service.objects.filter(keywords__contains="Bologna"),
        description="A cable is cut north of Bologna.",
    )
    yield _hours_later(14, 35)
    restore_outage(
        actor=cast.staff,
        outage=outage,
        cause="third_party",
        diagnosis="An excavator cut it; now spliced.",
    )


def _patron_saints(cast: Cast, today: date) -> Story:
    yield at(today - timedelta(days=30), 12)
    day = ClosingDay(
        offer_key="leased_lines", day=date(today.year + 1, 6, 29), name="Santi Pietro e Paolo"
    )
    save_closing_day(actor=cast.admin, record=day)


def stories(cast: Cast, now: datetime) -> list[Story]:
    today = now.astimezone(ZONE).date()

    def ago(days: int, hour: int) -> datetime:
        return at(today - timedelta(days=days), hour, days % 60)

    first, second, third = cast.customer, cast.customer2, cast.customer3
    script = [
        (ago(340, 9), first, "MI-TO-2M", quick),
        (ago(300, 14), first, "MI-TO-2M", long_and_claimed),
        (
            ago(231, 10),
            first,
            "MI-BE-64K",
            mended_in(3, "customer", "The customer's router was off."),
        ),
        (ago(198, 11), third, "BO-MO-512K", slow),
        (ago(160, 3), first, "MI-RO-155M", quick),
        (
            ago(131, 16),
            second,
            "NA-BA-2M",
            mended_in(40, "force_majeure", "The exchange was flooded."),
        ),
        (ago(70, 8), first, "MI-BO-2M", quick),
        (ago(41, 17), first, "PA-VE-2M", slow),
        (
            ago(36, 13),
            second,
            "RO-FI-2M",
            mended_in(1, "no_fault", "Tested end to end without errors."),
        ),
        (ago(11, 9), first, "BR-VE-256K", contested),
        (now - timedelta(hours=20), first, "MI-BO-2M", quick),
        (now - timedelta(hours=6), second, "NA-RO-34M", still_open),
        (now - timedelta(minutes=70), first, "MI-TO-2M", still_open),
    ]
    return [
        _cable_cut(cast, ago(116, 7)),
        _patron_saints(cast, today),
        *(
            plot(StagedFault(cast, buyer, circuit, moment))
            for moment, buyer, circuit, plot in script
        ),
    ]
