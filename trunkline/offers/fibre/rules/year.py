"""A line's calendar year: availability, and all its penalties under the cap (article 11)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, merged, ratio, without
from trunkline.core.money import percent_of, round_half_up, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import YEARS, Amount, Label
from trunkline.core.time_spans import TimeSpan, intervals_of
from trunkline.offers.fibre.choices import Sla
from trunkline.offers.fibre.rules import inputs
from trunkline.offers.fibre.rules.hours import guaranteed_hours
from trunkline.offers.fibre.rules.repair import Pauses, long_outage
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
    calendar, window, table = (
        guaranteed_hours(sla, tariff),
        tariff.region.whole_days(days),
        f"availability_{sla}",
    )
    reference, downtime = calendar.measure(window), calendar.measure_all(outages, within=window)
    exact = 100 - 100 * ratio(downtime, reference)
    # A band includes its lower end, and is compared with the figure before it is rounded.
    *bands, beyond = tariff.rows(table)
    row = next((band for band in bands if exact < tariff.value(table, band, "below")), beyond)
    percent, guaranteed = (
        tariff.value(table, row, "percent"),
        tariff.value(table, bands[-1], "below"),
    )
    amount, shown = round_half_up(percent_of(12 * monthly_fee, percent)), round_half_up(exact, 4)
    step = Phrase(
        "Down for {downtime} of {reference}: {shown}%, so {percent}% of 12 × {fee} = {result}.",
        downtime=downtime,
        reference=reference,
        shown=shown,
        percent=percent,
        fee=monthly_fee,
        result=amount,
        clause=tariff.clause(table),
    )
    return Availability(shown, guaranteed, downtime, reference, Figure(amount=amount, steps=[step]))


RULE = Rule(
    "fibre.year",
    _("A year's penalties"),
    _("A line's availability in a calendar year, and all its penalties under the yearly cap."),
    LineYearInput,
    LineYear,
    year,
)
