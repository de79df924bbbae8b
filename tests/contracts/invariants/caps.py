"""Fibre's caps and clocks, from its articles 5.4.7 and 11. Leased lines have no caps."""

from collections import defaultdict
from datetime import datetime, time, timedelta

from tests.contracts.carrier import FIBRE
from tests.contracts.invariants.records import DAY, monthly, orders_for, versions_of
from tests.support.world import ROME
from trunkline.orders.models import Service
from trunkline.sla.models import ClosedYear, Penalty, Ticket


def penalties_keep_to_their_caps(contract):
    by_year = defaultdict(int)
    for penalty in contract.all(Penalty):
        assert penalty.amount >= 0, f"{penalty} is negative"
        if penalty.status in ("approved", "set_off", "void") and not _is_running(penalty):
            assert penalty.credited == penalty.amount, (
                f"{penalty} is {penalty.amount}, and {penalty.credited} is credited"
            )
        if contract.offer == FIBRE and penalty.kind == "delivery":
            fee = contract.notes.accepted[penalty.order.reference].monthly
            assert penalty.amount <= fee, f"{penalty} is {penalty.amount}, above one fee of {fee}"
        elif contract.offer == FIBRE:
            day = penalty.ticket.reported_on if penalty.ticket else penalty.arose_on
            by_year[penalty.service, day.year] += penalty.amount
    for (line, year), amount in by_year.items():
        cap = max(
            monthly(version.lines) * (3 if _has_sla_plus(version) else 1)
            for version in versions_of(contract, line)
            if version.valid_from.year <= year <= (version.valid_to or contract.today).year
        )
        assert amount <= cap, f"{line} earns {amount} in {year}, above its cap of {cap}"


def _is_running(penalty):
    """A reopened fault's is settled when it is restored."""
    return penalty.service and penalty.service.tickets.filter(status="open").exists()


def _has_sla_plus(version_or_item):
    return version_or_item.specification["ordered"]["sla_plus"]


def a_fault_is_timed_by_the_terms_of_its_report(contract):
    if contract.offer != FIBRE:
        return
    lines = {each.pk: each for each in contract.all(Service)}
    restored = [
        each for each in contract.all(Ticket) if each.restored_at and each.cause_key == "ret"
    ]
    for ticket in restored:
        terms = _terms_at(contract, lines[ticket.service_id], ticket.reported_at)
        if terms == {False}:
            most = _working_time(ticket.reported_at, ticket.restored_at)
            assert ticket.counted <= most, f"{ticket} counts {ticket.counted} of {most} of work"
        elif terms == {True} and not ticket.stops.exists():
            whole = ticket.restored_at - ticket.reported_at
            assert ticket.counted == whole, f"{ticket} counts {ticket.counted} of {whole}"
    for year in contract.all(ClosedYear):
        tickets = [each for each in contract.all(Ticket) if each.service_id == year.service_id]
        if all(each.restored_at for each in tickets):
            counted = sum((each.counted for each in tickets if each in restored), timedelta())
            assert year.downtime <= counted, (
                f"{lines[year.service_id]} was down {year.downtime}, and its faults count {counted}"
            )


def _terms_at(contract, line, moment):
    """Whether it had SLA Plus. On the day of a change that came before, either may be meant."""
    day, recorded_at = moment.astimezone(ROME).date(), contract.notes.delivery_recorded_at
    found = set()
    for since, order, item in orders_for(contract, line):
        if item.effect == "end" or since > day:
            break
        if since < day or not found:
            found = {_has_sla_plus(item)}
        elif recorded_at.get(order.reference, moment) <= moment:
            found.add(_has_sla_plus(item))
    return found


def _working_time(start, end):
    """Monday to Saturday from 08:00 to 18:00. Holidays only make it less."""
    total, day = timedelta(), start.astimezone(ROME).date()
    while (opens := datetime.combine(day, time(8), ROME)) < end:
        if day.isoweekday() < 7:
            total += max(min(end, opens + timedelta(hours=10)) - max(start, opens), timedelta())
        day += DAY
    return total
