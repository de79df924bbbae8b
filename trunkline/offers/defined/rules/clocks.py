"""A product's delivery, repair and availability clauses. Clocks measure; formulas price."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import cast

from django.utils.translation import gettext as _

from trunkline import clauses
from trunkline.core.calendars import Calendar
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, merged
from trunkline.core.money import round_half_up, trimmed
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.hours import read_time
from trunkline.offers.defined.document.products import (
    AvailabilityClause,
    DeliveryClause,
    RepairClause,
)
from trunkline.offers.defined.formulas.functions import MOST_DAYS, ImpossibleResult, whole
from trunkline.offers.defined.formulas.values import ChosenText, Duration, Share
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget

LONGEST_REPAIR = Duration(2000)
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


def day_zero(
    configuration: ConfiguredProduct, clause: DeliveryClause, ordered_at: datetime
) -> tuple[date, list[Phrase]]:
    if not clause.cut_off:
        return configuration.region.local(ordered_at).date(), []
    days = configuration.working_days
    hours = dict.fromkeys(days.hours or (), (timedelta(0), read_time(clause.cut_off)))
    desk = Calendar(days.region, hours, opens_on_holidays=days.opens_on_holidays)
    called = configuration.definition.document.words.clock_start
    word = Phrase.of(called) if called else Phrase("day 0")
    day, step = clauses.start_day(ordered_at, desk, word, clause.clause)
    return day, [step]


def due_date(
    configuration: ConfiguredProduct, clause: DeliveryClause, ordered_at: datetime
) -> tuple[date, int, clauses.DueDate]:
    """Day 0, the days allowed, and when delivery is due."""
    start, steps = day_zero(configuration, clause, ordered_at)
    ordered = configuration.knowing(ordered_on=configuration.region.local(ordered_at).date())
    allowed = ordered.worked(clause.days, Phrase("Days to deliver"), clause.clause)
    days = max(whole(cast("Fraction", allowed.value), MOST_DAYS), 0)
    working = configuration.working_days
    counted = (
        (working, Phrase("{:working day|working days}")) if clause.counted == "working" else None
    )
    due = clauses.due_after(Phrase("Delivery"), start, days, clause.clause, counted)
    due = due._replace(steps=[*steps, *allowed.steps[:-1], *due.steps])
    if clause.moves_to_working_day and not working.is_working_day(due.day):
        day = working.working_days_after(due.day, 1)
        step = Phrase(
            "That is no working day, so it is due on {due}.", due=day, clause=clause.clause
        )
        due = clauses.DueDate(day, [*due.steps, step])
    return start, days, due


def days_late(
    configuration: ConfiguredProduct, clause: DeliveryClause, due: date, day: date
) -> int:
    is_working = (clause.late_counted or clause.counted) == "working"
    return clauses.days_overdue(due, day, configuration.working_days if is_working else None)


def delivery_penalty(
    configuration: ConfiguredProduct,
    clause: DeliveryClause,
    ordered_at: datetime,
    due: date,
    day: date,
) -> Figure:
    late = days_late(configuration, clause, due, day)
    if not late:
        return _nothing(configuration, Phrase("It is not late."))
    measured = configuration.knowing(
        ordered_on=configuration.region.local(ordered_at).date(),
        due_on=due,
        delivered_on=day,
        days_late=late,
        days_allowed=due_date(configuration, clause, ordered_at)[1],
    )
    return _penalty(measured, clause)


def repair_target(
    configuration: ConfiguredProduct, clause: RepairClause, severity: str, reported_at: datetime
) -> RepairTarget:
    fault = _of_fault(configuration, severity, reported_at)
    allowed = fault.value(clause.target)
    if not 0 < allowed <= LONGEST_REPAIR:
        message = _("The time to repair must be above zero, and at most %(count)s hours.")
        raise ImpossibleResult(message % {"count": LONGEST_REPAIR})
    definition, region = configuration.definition, configuration.region
    hours = fault.value(clause.hours)
    late_hours = fault.value(clause.late_hours) if clause.late_hours else hours
    when = definition.document.hours.get(hours.lower()) or Phrase("round the clock")
    step = Phrase(
        "Time to repair: {allowed} ({hours}).",
        allowed=allowed.as_timedelta(),
        hours=when,
        clause=clause.clause,
    )
    if severity:
        name = clause.severities.get(severity) or severity
        step = Phrase("{part}. {label}", part=name, label=step, clause=clause.clause)
    calendars = (definition.calendar(each, region) for each in (hours, late_hours))
    return RepairTarget(allowed.as_timedelta(), next(calendars), next(calendars), step)


def repair_penalty(
    configuration: ConfiguredProduct,
    clause: RepairClause,
    severity: str,
    clock: RepairClock,
    until: datetime,
) -> Figure:
    overrun = clock.late(until)
    if not overrun:
        return _nothing(configuration, Phrase("It is not late."))
    measured = _of_fault(configuration, severity, clock.starts_at).knowing(
        repair_target=Duration.of(clock.target.allowed),
        repair_time=Duration.of(clock.target.allowed + overrun),
        overrun=Duration.of(overrun),
    )
    return _penalty(measured, clause)


def period_from(clause: AvailabilityClause | None, day: date, started_on: date) -> Span:
    """The period that holds a day, over which availability is measured."""
    if clause is None or clause.period != "contract_year":
        return Span.period_of(day, MONTHS_IN[clause.period] if clause else 12)
    return contract_year(started_on, day)[1]


def contract_year(started_on: date, day: date) -> tuple[int, Span]:
    """The number, from 1, and the days of the year of service that holds a day."""
    past = max(day.year - started_on.year - 1, 0)
    while term_end(started_on, 12 * (past + 1)) < day:
        past += 1
    return past + 1, Span(
        term_end(started_on, 12 * past) + DAY, term_end(started_on, 12 * (past + 1))
    )


def availability(
    configuration: ConfiguredProduct,
    clause: AvailabilityClause,
    period: Span,
    outages: Sequence[Interval],
) -> Availability:
    calendar = configuration.definition.calendar(
        configuration.value(clause.hours), configuration.region
    )
    window = calendar.region.whole_days(period)
    length = calendar.measure(window)
    measured = configuration.knowing(period_length=Duration.of(length), period_start=period.first)
    target = guarantee(measured, clause)
    guaranteed = trimmed(round_half_up(target * 100, 4))
    up = clauses.measure_availability(
        outages, period, calendar, guaranteed, clause.clause, places=4, reference=length
    )
    each = [
        time
        for part in merged(o.overlap(window) for o in outages)
        if (time := calendar.measure(part))
    ]
    measured = measured.knowing(
        availability=Share(up.exact / 100),
        availability_target=target,
        downtime=Duration.of(up.downtime),
        outages=len(each),
        longest_outage=Duration.of(max(each, default=timedelta(0))),
    )
    penalty = _penalty(measured, clause).because(up.step)
    return Availability(up.percent, guaranteed, up.downtime, up.reference, penalty)


def guarantee(measured: ConfiguredProduct, clause: AvailabilityClause) -> Share:
    target = measured.value(clause.target)
    if not 0 <= target <= 1:
        raise ImpossibleResult(_("The guaranteed availability is a percentage, such as 99.9%."))
    return Share(target)


def _of_fault(
    configuration: ConfiguredProduct, severity: str, reported_at: datetime
) -> ConfiguredProduct:
    day = configuration.region.local(reported_at).date()
    repair = configuration.product.repair
    chosen = ChosenText.of(severity, repair and repair.severities.get(severity))
    return configuration.knowing(severity=chosen, reported_on=day)


def _penalty(
    measured: ConfiguredProduct, clause: DeliveryClause | RepairClause | AvailabilityClause
) -> Figure:
    if not clause.penalty:
        return _nothing(measured, Phrase("The offer sets no penalty for this."))
    return measured.amount(
        clause.penalty, Phrase("Penalty"), clause.penalty_clause or clause.clause
    )


def _nothing(configuration: ConfiguredProduct, why: Phrase) -> Figure:
    return Figure(amount=configuration.definition.rounded(0), steps=[why])
