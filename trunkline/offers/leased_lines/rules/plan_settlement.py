"""The tolerance of an annual plan, and the fee for ordering too little (§1.3)."""

from decimal import Decimal
from math import ceil, floor
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.money import ZERO, percent_of, round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Label
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices

_ENDS = 2


class SettlementInput(RuleInput):
    circuit: inputs.CircuitField
    planned: Annotated[Count, Label(_("Circuits planned"))] = 0
    ordered: Annotated[Count, Label(_("Circuits ordered"))] = 0


class PlanSettlement(Result, frozen=True):
    upper_limit: Annotated[int, Label(_("Upper limit"))]
    lower_limit: Annotated[int, Label(_("Lower limit"))]
    above: Annotated[int, Label(_("Above the tolerance"))]
    shortfall: Annotated[int, Label(_("Short of the tolerance"))]
    fee: Annotated[Decimal, Label(_("Fee"))]


def plan_settlement(request: SettlementInput, tariff: Tariff) -> PlanSettlement:
    circuit, planned, ordered = request.circuit, request.planned, request.ordered
    inputs.check_from_2m(circuit, "circuit")
    tolerance = tariff.value(
        "plans", "tolerance_2m" if circuit is Circuit.M2 else "tolerance_high", "value"
    )
    upper, lower = (
        floor(percent_of(planned, 100 + tolerance)),
        ceil(percent_of(planned, 100 - tolerance)),
    )
    shortfall, fee = max(lower - ordered, 0), ZERO
    steps = [
        Phrase(
            "{circuit}: {planned} {planned:circuit|circuits} planned ± {percent}% allows"
            " {lower} to {upper}. Ordered: {ordered}.",
            circuit=circuit.label,
            planned=planned,
            percent=tolerance,
            lower=lower,
            upper=upper,
            ordered=ordered,
            clause="§1.3",
        )
    ]
    if shortfall:
        activation, percent = (
            ListPrices(tariff, circuit).activation(),
            tariff.value("plans", "shortfall", "value"),
        )
        fee = round_half_up(percent_of(shortfall * _ENDS * activation.amount, percent))
        share = Phrase(
            "{count} {count:circuit|circuits} short × {percent}% of {ends} × {activation} = {fee}.",
            count=shortfall,
            percent=percent,
            ends=_ENDS,
            activation=activation.amount,
            fee=fee,
            clause="§1.3",
        )
        steps += [*activation.steps, share]
    return PlanSettlement(
        upper_limit=upper,
        lower_limit=lower,
        above=max(ordered - upper, 0),
        shortfall=shortfall,
        fee=fee,
        steps=steps,
    )


RULE = Rule(
    "leased_lines.plan_settlement",
    _("Settlement of an annual plan"),
    _("The tolerance for one speed, and the fee for ordering too little."),
    SettlementInput,
    PlanSettlement,
    plan_settlement,
)
