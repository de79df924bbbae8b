"""A line's calendar year: availability, and all its penalties under the cap (article 11)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import measure_availability, penalty_by_band
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, merged, without
from trunkline.core.money import round_half_up, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import YEARS, Amount, Label
from trunkline.core.time_spans import TimeSpan, intervals_of
from trunkline.offers.fibre.choices import Sla
from trunkline.offers.fibre.rules import inputs
from trunkline.offers.fibre.rules.hours import guaranteed_hours
from trunkline.offers.fibre.rules.repair import Pauses, long_outage, penalty_bands
from trunkline.sla.clocks import Availability

MAX_TICKETS = 1000


class Fault(TimeSpan):
    pauses: Pauses = []


class LineYearInput(RuleInput):
    sla: inputs.SlaField = Sla.STANDARD
    year: Annotated[int, Field(strict=True, ge=YEARS[0], le=YEARS[-1]), Label(_("Year"))]
    monthly_fee: Annotated[Amount, inputs.MONTHLY_FEE]
    outages: Annotated[list[Fault], Field(max_length=MAX_TICKETS), Label(_("Ticket"))] = []


class LineYear(Result, frozen=True):
    availability: Annotated[Decimal, Label(_("Availability"), unit="%")]
    repair_penalties: Annotated[Decimal, Label(_("Repair penalties"))]
    availability_penalty: Annotated[Decimal, Label(_("Availability penalty"))]
    total: Annotated[Decimal, Label(_("Total, within the cap"))]


def year(request: LineYearInput, tariff: Tariff) -> LineYear:
    sla, fee, region = request.sla, request.monthly_fee, tariff.region
    down: list[Interval] = []
    repairs: list[Figure] = []
    faults = intervals_of(request.outages, region, "outages")
    for index, fault in enumerate(faults):
        pauses = intervals_of(request.outages[index].pauses, region, f"outages.{index}.pauses")
        down += without([fault], pauses)
    # A second report of an open fault joins its ticket.
    for ticket in merged(faults, touching=False):
        if region.date_of(ticket.start).year == request.year:
            outage = guaranteed_hours(sla, tariff).measure_all(down, within=ticket)
            repairs.append(long_outage(sla, outage, fee, tariff))
    measured = measure_year(sla, Span.period_of(date(request.year, 1, 1), 12), down, fee, tariff)
    repair_penalties, cap = total(repair.amount for repair in repairs), yearly_cap(sla, fee, tariff)
    owed = min(repair_penalties + measured.penalty.amount, cap)
    capped = Phrase(
        "{repairs} + {availability}, at most {cap} a year = {result}.",
        repairs=repair_penalties,
        availability=measured.penalty.amount,
        cap=cap,
        result=owed,
        clause="Art. 11.3",
    )
    return LineYear(
        availability=measured.percent,
        repair_penalties=repair_penalties,
        availability_penalty=measured.penalty.amount,
        total=owed,
        steps=[*(step for figure in (*repairs, measured.penalty) for step in figure.steps), capped],
    )


def yearly_cap(sla: Sla, monthly_fee: Decimal, tariff: Tariff) -> Decimal:
    return round_half_up(monthly_fee * tariff.value("guarantees", sla, "cap"))


def measure_year(
    sla: Sla, days: Span, outages: Sequence[Interval], monthly_fee: Decimal, tariff: Tariff
) -> Availability:
    table, calendar = f"availability_{sla}", guaranteed_hours(sla, tariff)
    bands, clause = penalty_bands(table, tariff), tariff.clause(table)
    guaranteed = tariff.value(table, tariff.rows(table)[-2], "below")
    up = measure_availability(outages, days, calendar, guaranteed, clause, places=4)
    # A band includes its lower end, and is compared with the figure before it is rounded.
    yearly = Phrase("{count} × {price}", count=12, price=monthly_fee)
    penalty = penalty_by_band(
        12 * monthly_fee, up.exact, bands, clause, includes_limit=False, called=yearly
    )
    return Availability(up.percent, guaranteed, up.downtime, up.reference, penalty.because(up.step))


RULE = Rule(
    "fibre.year",
    _("A year's penalties"),
    _("A line's availability in a calendar year, and all its penalties under the yearly cap."),
    LineYearInput,
    LineYear,
    year,
)
