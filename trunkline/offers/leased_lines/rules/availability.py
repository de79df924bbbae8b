"""A circuit's yearly availability, and the penalty for too little (Allegato B §5, 6; C §3)."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import Calendar
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, ratio
from trunkline.core.money import ZERO, percent_of, round_half_up, trimmed
from trunkline.core.periods import Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Day, Flag, Label
from trunkline.core.time_spans import TimeSpan, intervals_of
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.hours import weekdays
from trunkline.sla.clocks import Availability

# Allegato B §5 fixes this, leap year or not.
ROUND_THE_CLOCK_YEAR = timedelta(days=365)
MAX_OUTAGES = 5000


class AvailabilityInput(RuleInput):
    circuit: inputs.CircuitField
    year_start: Annotated[Day, Label(_("The year starts on"))]
    monthly_fee: Annotated[Amount, Label(_("Monthly fee"))]
    premium_availability: Annotated[Flag, Label(_("Premium availability"))] = False
    premium_repair: Annotated[Flag, Label(_("Premium repair"))] = False
    outages: Annotated[list[TimeSpan], Field(max_length=MAX_OUTAGES), Label(_("Outage"))] = []


class YearResult(Result, frozen=True):
    availability: Annotated[Decimal, Label(_("Availability"), unit="%")]
    penalty: Annotated[Decimal, Label(_("Penalty"))]


def availability(request: AvailabilityInput, tariff: Tariff) -> YearResult:
    outages = intervals_of(request.outages, tariff.region, "outages")
    year = measure_year(
        request.circuit,
        Span(request.year_start, term_end(request.year_start, 12)),
        outages,
        request.monthly_fee,
        tariff,
        premium=request.premium_availability,
        premium_repair=request.premium_repair,
    )
    return YearResult(
        availability=year.percent, penalty=year.penalty.amount, steps=year.penalty.steps
    )


def measure_year(
    circuit: Circuit,
    year: Span,
    outages: Sequence[Interval],
    monthly_fee: Decimal,
    tariff: Tariff,
    *,
    premium: bool,
    premium_repair: bool,
) -> Availability:
    window = tariff.region.whole_days(year)
    if circuit.is_2m_or_more or (premium and premium_repair):
        calendar, reference, kind = (
            Calendar(tariff.region),
            ROUND_THE_CLOCK_YEAR,
            Phrase("round the clock"),
        )
    else:
        calendar = weekdays(tariff, "repair")
        reference, kind = calendar.measure(window), Phrase("of working time")
    downtime = calendar.measure_all(outages, within=window)
    percent = round_half_up(100 - 100 * ratio(downtime, reference))
    table = "availability_premium" if premium else "availability"
    guaranteed = trimmed(tariff.value(table, circuit.speed_class, "guaranteed"), keep=2)
    measured = Phrase(
        "Down for {downtime} of {reference} {kind}: {percent}%, against {guaranteed}% guaranteed.",
        downtime=downtime,
        reference=reference,
        kind=kind,
        percent=percent,
        guaranteed=guaranteed,
        clause=tariff.clause(table),
    )
    penalty = _penalty(table, circuit, int((guaranteed - percent) * 100), monthly_fee, tariff)
    return Availability(
        percent=percent,
        guaranteed=guaranteed,
        downtime=downtime,
        reference=reference,
        penalty=Figure(amount=penalty.amount, steps=[measured, *penalty.steps]),
    )


def _penalty(table: str, circuit: Circuit, hundredths: int, fee: Decimal, tariff: Tariff) -> Figure:
    if hundredths <= 0:
        return Figure(amount=ZERO, steps=[])
    flat = tariff.value(table, circuit.speed_class, "flat_percent")
    each = tariff.value(table, circuit.speed_class, "step_percent")
    amount = round_half_up(percent_of(fee, flat + each * hundredths))
    share = Phrase("{count} × {percent}%", count=hundredths, percent=each)
    step = Phrase(
        "Short by {count} hundredths of a point: ({share}) of the monthly fee of {fee} = {result}.",
        count=hundredths,
        share=Phrase("{flat}% + {share}", flat=flat, share=share) if flat else share,
        fee=fee,
        result=amount,
        clause=tariff.clause(table),
    )
    return Figure(amount=amount, steps=[step])


RULE = Rule(
    "leased_lines.availability",
    _("Yearly availability"),
    _("A circuit's availability from its confirmed faults, and the penalty for too little."),
    AvailabilityInput,
    YearResult,
    availability,
)
