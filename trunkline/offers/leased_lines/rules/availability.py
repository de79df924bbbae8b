"""A circuit's yearly availability, and the penalty for too little (Allegato B §5, 6; C §3)."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import PenaltyShare, measure_availability, penalty_of
from trunkline.core.calendars import Calendar
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.money import ZERO, trimmed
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
    table = "availability_premium" if premium else "availability"
    guaranteed = trimmed(tariff.value(table, circuit.speed_class, "guaranteed"), keep=2)
    is_always = circuit.is_2m_or_more or (premium and premium_repair)
    up = measure_availability(
        outages,
        year,
        Calendar(tariff.region) if is_always else weekdays(tariff, "repair"),
        guaranteed,
        tariff.clause(table),
        reference=ROUND_THE_CLOCK_YEAR if is_always else None,
    )
    penalty = _penalty(table, circuit, int((guaranteed - up.percent) * 100), monthly_fee, tariff)
    return Availability(up.percent, guaranteed, up.downtime, up.reference, penalty.because(up.step))


def _penalty(table: str, circuit: Circuit, hundredths: int, fee: Decimal, tariff: Tariff) -> Figure:
    if hundredths <= 0:
        return Figure(amount=ZERO, steps=[])
    share = PenaltyShare(
        once=tariff.value(table, circuit.speed_class, "flat_percent"),
        each=tariff.value(table, circuit.speed_class, "step_percent"),
    )
    short = Phrase("Hundredths of a point short: {count}.", count=hundredths)
    return penalty_of(fee, share, hundredths, tariff.clause(table)).because(short)


RULE = Rule(
    "leased_lines.availability",
    _("Yearly availability"),
    _("A circuit's availability from its confirmed faults, and the penalty for too little."),
    AvailabilityInput,
    YearResult,
    availability,
)
