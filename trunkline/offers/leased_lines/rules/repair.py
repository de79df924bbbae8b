"""The repair deadline, and the penalty for missing it (Allegato B §3, 4, 9, 10; Allegato C §2)."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Result, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import started_units
from trunkline.core.calendars import Calendar
from trunkline.core.figures import Figure
from trunkline.core.formatting import whole_minutes
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Flag, Label, Moment, require
from trunkline.core.time_spans import interval_between
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind, SpeedClass
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.capacity import check_access
from trunkline.offers.leased_lines.rules.hours import lateness_hours, weekdays
from trunkline.offers.leased_lines.rules.penalty_bands import banded_penalty
from trunkline.sla.clocks import HOUR, RepairClock, RepairTarget

_TABLES = {
    ProductKind.POINT_TO_POINT: "repair",
    ProductKind.NETWORK: "repair_network",
    ProductKind.TEMPORARY: "repair_temporary",
}


class Cause(TextChoices):
    PROVIDER = "provider", _("The provider's network")
    FORCE_MAJEURE = "force_majeure", _("Force majeure")
    THIRD_PARTY = "third_party", _("Damage by a third party")


class RepairInput(RuleInput):
    product: inputs.ProductField = ProductKind.POINT_TO_POINT
    circuit: inputs.CircuitField
    reported_at: Annotated[Moment, Label(_("Reported on"))]
    site_reopened_at: Annotated[Moment | None, Label(_("Closed site reopened on"))] = None
    premium: Annotated[Flag, Label(_("Premium repair"))] = False
    restored_at: Annotated[Moment | None, Label(_("Restored on"), section=inputs.PENALTY)] = None
    cause: Annotated[Cause, Label(_("Cause"), section=inputs.PENALTY)] = Cause.PROVIDER
    monthly_fee: inputs.MonthlyFeeField = None


class Repair(Result, frozen=True):
    due_at: Annotated[datetime, Label(_("Due"))]
    late_minutes: Annotated[int | None, Label(_("Minutes late"))] = None
    penalty: Annotated[Decimal | None, Label(_("Penalty"))] = None


def repair(request: RepairInput, tariff: Tariff) -> Repair:
    _check(request, tariff)
    start = tariff.region.local(request.site_reopened_at or request.reported_at)
    clock = RepairClock(
        start, target(request.product, request.circuit, request.premium, start, tariff)
    )
    steps = []
    if request.site_reopened_at:
        steps.append(
            Phrase(
                "After a stop, the whole time started again on {time}.",
                time=start,
                clause="Allegato B §3.4",
            )
        )
    if request.restored_at is None:
        return Repair(due_at=clock.due_at, steps=[*steps, *clock.steps(None)])
    if request.cause is not Cause.PROVIDER:
        excuse = Phrase(
            "{cause}: the deadline does not bind.",
            cause=request.cause.label,
            clause="Allegato B §3.4",
        )
        return Repair(
            due_at=clock.due_at,
            late_minutes=0,
            penalty=ZERO,
            steps=[*steps, *clock.steps(None), excuse],
        )
    restored = tariff.region.local(request.restored_at)
    late, monthly_fee = clock.late(restored), require(request.monthly_fee, "monthly_fee")
    penalty = late_repair(request.product, request.premium, late, monthly_fee, tariff)
    return Repair(
        due_at=clock.due_at,
        late_minutes=whole_minutes(late),
        penalty=penalty.amount,
        steps=[*steps, *clock.steps(restored), *penalty.steps],
    )


def target(
    product: ProductKind, circuit: Circuit, premium: bool, start: datetime, tariff: Tariff
) -> RepairTarget:
    working_hours, row = weekdays(tariff, "repair"), str(circuit.speed_class)
    if premium:
        table, column = "repair_premium", "working_hours"
        if not working_hours.is_open(start):
            column = "night" if working_hours.is_working_day(start.date()) else "weekend"
    elif product in _TABLES:
        is_morning = circuit.speed_class is SpeedClass.E1 and weekdays(tariff, "morning").is_open(
            start
        )
        table, column = _TABLES[product], "morning" if is_morning else "hours"
    else:
        table, row, column = "repair_other", product.value, "hours"
    allowed, clause = tariff.hours(table, row, column), tariff.clause(table)
    if premium or circuit.is_2m_or_more:
        always = Calendar(tariff.region)
        step = Phrase(
            "For {circuit} and a start at that time, {allowed} are allowed, round the clock.",
            circuit=circuit.label,
            allowed=allowed,
            clause=clause,
        )
        return RepairTarget(allowed, always, always, step)
    step = Phrase(
        "For {circuit}, {allowed} of working time are allowed.",
        circuit=circuit.label,
        allowed=allowed,
        clause=clause,
    )
    return RepairTarget(allowed, working_hours, lateness_hours(tariff), step)


def late_repair(
    product: ProductKind, premium: bool, late: timedelta, monthly_fee: Decimal, tariff: Tariff
) -> Figure:
    table = "late_repair" if product is ProductKind.POINT_TO_POINT else "late_repair_other"
    started_hours = started_units(late, HOUR)
    return banded_penalty(
        tariff, "late_repair_premium" if premium else table, started_hours, monthly_fee
    )


def _check(request: RepairInput, tariff: Tariff) -> None:
    circuit = request.circuit
    for field in ("site_reopened_at", "restored_at"):
        if moment := getattr(request, field):
            interval_between(request.reported_at, moment, tariff.region, field)
    if request.premium:
        message = _("Premium repair is for point-to-point circuits and RPV-D.")
        only_if(
            request.product in (ProductKind.POINT_TO_POINT, ProductKind.NETWORK), message, "premium"
        )
    match request.product:
        case ProductKind.TEMPORARY:
            inputs.check_temporary(circuit)
        case ProductKind.MULTIPOINT:
            inputs.check_multipoint(circuit)
        case ProductKind.NETWORK:
            check_access(circuit, "circuit")
        case ProductKind.PROTECTION:
            only_if(
                circuit.can_be_protected,
                _("Protected access is for 2, 34 and 155 Mbit/s."),
                "circuit",
            )


RULE = Rule(
    "leased_lines.repair",
    _("Repair deadline and penalty"),
    _("By when a fault must be repaired, and what a late repair costs the provider."),
    RepairInput,
    Repair,
    repair,
)
