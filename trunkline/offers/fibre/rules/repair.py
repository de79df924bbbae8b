"""The GTR, and the penalty for a longer outage (articles 11.2 and 11.3.1)."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import Band, PenaltyShare, penalty_by_band
from trunkline.core.figures import Figure
from trunkline.core.formatting import whole_minutes
from trunkline.core.intervals import ratio
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Label, Moment, require
from trunkline.core.time_spans import TimeSpan, interval_between, intervals_of
from trunkline.offers.fibre.choices import Sla
from trunkline.offers.fibre.rules import inputs
from trunkline.offers.fibre.rules.hours import guaranteed_hours
from trunkline.sla.clocks import HOUR, RepairClock, RepairTarget

MAX_PAUSES = 200

Pauses = Annotated[list[TimeSpan], Field(max_length=MAX_PAUSES), Label(_("Pause"))]


class LineRepairInput(RuleInput):
    sla: inputs.SlaField = Sla.STANDARD
    opened_at: Annotated[Moment, Label(_("Ticket opened on"))]
    restored_at: Annotated[Moment | None, Label(_("Restored on"))] = None
    monthly_fee: Annotated[Amount | None, inputs.MONTHLY_FEE] = None
    pauses: Pauses = []


class LineRepair(Result, frozen=True):
    due_at: Annotated[datetime, Label(_("Due"))]
    outage_minutes: Annotated[int | None, Label(_("Outage"), unit=" min")] = None
    penalty: Annotated[Decimal | None, Label(_("Penalty, before the yearly cap"))] = None


def repair(request: LineRepairInput, tariff: Tariff) -> LineRepair:
    region = tariff.region
    pauses = intervals_of(request.pauses, region, "pauses")
    clock = RepairClock(region.local(request.opened_at), gtr(request.sla, tariff), pauses)
    if request.restored_at is None:
        return LineRepair(due_at=clock.due_at, steps=clock.steps(None))
    fault = interval_between(request.opened_at, request.restored_at, region, "restored_at")
    outage = clock.counted(fault.end)
    penalty = long_outage(request.sla, outage, require(request.monthly_fee, "monthly_fee"), tariff)
    return LineRepair(
        due_at=clock.due_at,
        outage_minutes=whole_minutes(outage),
        penalty=penalty.amount,
        steps=[*clock.steps(None), *penalty.steps],
    )


def gtr(sla: Sla, tariff: Tariff) -> RepairTarget:
    allowed, calendar = tariff.hours("guarantees", sla, "hours"), guaranteed_hours(sla, tariff)
    if sla is Sla.PLUS:
        step = Phrase(
            "The GTR of SLA Plus is {allowed}, round the clock.",
            allowed=allowed,
            clause="Art. 11.2.1",
        )
    else:
        step = Phrase(
            "The GTR is {allowed} of heures ouvrables.", allowed=allowed, clause="Art. 11.2.1"
        )
    return RepairTarget(allowed, calendar, calendar, step)


def long_outage(sla: Sla, outage: timedelta, monthly_fee: Decimal, tariff: Tariff) -> Figure:
    """The bands are on the whole outage, not on the part of it that was late."""
    table = f"repair_{sla}"
    bands = penalty_bands(table, tariff)
    penalty = penalty_by_band(monthly_fee, ratio(outage, HOUR), bands, tariff.clause(table))
    return penalty.because(Phrase("The outage counts for {outage}.", outage=outage))


def penalty_bands(table: str, tariff: Tariff) -> list[Band[PenaltyShare]]:
    return tariff.bands(table, lambda row: PenaltyShare(tariff.value(table, row, "percent")))


RULE = Rule(
    "fibre.repair",
    _("GTR and penalty"),
    _("By when a fault must be repaired, with any pauses, and what a long outage costs."),
    LineRepairInput,
    LineRepair,
    repair,
)
