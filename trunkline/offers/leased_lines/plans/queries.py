"""How a plan's orders stand against it. This module only reads."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.catalog.queries import tariff_of
from trunkline.core.figures import Figure
from trunkline.core.money import total
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, Speed
from trunkline.offers.leased_lines.models import AnnualPlan, PlannedPlace
from trunkline.offers.leased_lines.rules.plan_settlement import (
    PlanSettlement,
    SettlementInput,
    plan_settlement,
)
from trunkline.offers.leased_lines.rules.quote import Planned
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.plans import Json
from trunkline.web.charts import BLUE, GREY, ORANGE, BarChart, Series


@dataclass(frozen=True)
class SpeedStanding:
    speed: Speed
    planned: int
    committed: int
    ordered: int
    settlement: PlanSettlement

    @property
    def chart(self) -> BarChart:
        result = self.settlement
        return BarChart(
            self.speed.label,
            ["PA", "PCT", str(_("Orders"))],
            [
                Series("", GREY, [self.planned, self.committed, 0]),
                Series(_("Within"), BLUE, [0, 0, self.ordered - result.above]),
                Series(_("Above"), ORANGE, [0, 0, result.above]),
            ],
            [Decimal(result.lower_limit), Decimal(result.upper_limit)],
        )


def plans_for(user: User) -> QuerySet[AnnualPlan]:
    return AnnualPlan.visible_to(user).select_related("agreement__customer")


def places_taken(plan: AnnualPlan) -> QuerySet[PlannedPlace]:
    return plan.places.filter(order__status__in=STANDING)


def standings_of(plan: AnnualPlan) -> dict[str, SpeedStanding]:
    """For each speed that the plan has."""
    planned = _by_speed(plan.rows)
    committed = _by_speed(row for commitment in plan.commitments.all() for row in commitment.rows)
    ordered, tariff = (
        Counter(places_taken(plan).values_list("speed", flat=True)),
        tariff_of(plan.price_list),
    )

    def standing(speed: Speed) -> SpeedStanding:
        request = SettlementInput.model_construct(
            circuit=Circuit(speed), planned=planned[speed], ordered=ordered[speed]
        )
        return SpeedStanding(
            speed,
            planned[speed],
            committed[speed],
            ordered[speed],
            plan_settlement(request, tariff),
        )

    return {speed.value: standing(speed) for speed in Speed if planned[speed]}


def shortfall_fee(standings: Iterable[SpeedStanding]) -> Figure:
    results = [standing.settlement for standing in standings]
    return Figure(
        amount=total(each.fee for each in results),
        steps=[step for each in results for step in each.steps],
    )


def next_place(agreement: Agreement, circuit: Circuit) -> tuple[str, Planned | None]:
    """The plan that an order placed now would count towards, and on which side of its limit."""
    plan = AnnualPlan.of(agreement, agreement.today.year) if circuit.is_2m_or_more else None
    standing = standings_of(plan).get(circuit.speed) if plan else None
    if plan is None or standing is None:
        return "", None
    return (
        plan.reference,
        Planned.WITHIN if standing.ordered < standing.settlement.upper_limit else Planned.ABOVE,
    )


def too_early_for_plan(agreement: Agreement, circuit: Circuit) -> Phrase | None:
    """A warning, if next year's plan has this speed."""
    plan = AnnualPlan.of(agreement, agreement.today.year + 1) if circuit.is_2m_or_more else None
    if plan is None or circuit.speed.value not in plan.speeds:
        return None
    return Phrase(
        "Ordered before {day}, this does not count towards {plan}, and has neither its price nor"
        " its time.",
        day=date(plan.year, 1, 1),
        plan=plan.reference,
        clause="§1.3",
    )


def plan_drafted_from(agreement: Agreement, customer_reference: str) -> AnnualPlan | None:
    """The drafts of a PCT bear its month in their reference."""
    drafted = re.match(r"PCT ([0-9]{4})-[0-9]{2} ", customer_reference)
    return AnnualPlan.of(agreement, int(drafted[1])) if drafted else None


def _by_speed(rows: Iterable[Json]) -> Counter[str]:
    counts = Counter[str]()
    for row in rows:
        counts[row["speed"]] += row["count"]
    return counts
