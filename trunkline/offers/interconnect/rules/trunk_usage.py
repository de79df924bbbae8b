"""How fully a trunk group is used, and what the provider may then do (§3.18.5-6)."""

from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Label

Erlangs = Annotated[Decimal, Field(ge=0, le=20_000)]


class TrunkUsageInput(RuleInput):
    circuits: Annotated[Count, Field(ge=1), Label(_("Voice circuits"))]
    monthly_erlangs: Annotated[
        list[Erlangs],
        Field(min_length=1, max_length=240),
        Label(
            _("Each month's traffic (ADPH, in erlangs)"), _("Oldest first, with spaces between.")
        ),
    ]


class TrunkUsage(Result, frozen=True):
    required_circuits: Annotated[int, Label(_("Circuits required"))]
    utilisation: Annotated[Decimal, Label(_("Utilisation"), unit="%")]
    may_refuse_expansion: Annotated[bool, Label(_("An expansion may be refused"))]
    may_demand_reduction: Annotated[bool, Label(_("A reduction may be demanded"))]


def trunk_usage(request: TrunkUsageInput, tariff: Tariff) -> TrunkUsage:
    months = max(tariff.limit("reduction_months"), 1)
    required = [required_circuits(erlangs, tariff) for erlangs in request.monthly_erlangs[-months:]]
    used = [Fraction(100 * count, request.circuits) for count in required]
    blocking, expansion, reduction = (
        tariff.value("utilisation", row, "percent")
        for row in ("blocking", "expansion", "reduction")
    )
    may_refuse, may_demand = used[-1] <= expansion, len(used) == months and max(used) <= reduction
    steps = [
        Phrase(
            "{erlangs} {erlangs:erlang needs|erlangs need} {required} {required:circuit|circuits}"
            " at {blocking}% blocking: {used}% of {circuits}.",
            erlangs=request.monthly_erlangs[-1],
            required=required[-1],
            blocking=blocking,
            used=round_half_up(used[-1]),
            circuits=request.circuits,
            clause="§3.18.5",
        ),
        Phrase(
            "That is not above {limit}%, so the provider may refuse an expansion.", limit=expansion
        )
        if may_refuse
        else Phrase(
            "That is above {limit}%, so an expansion cannot be refused for low use.",
            limit=expansion,
        ),
    ]
    facts: dict[str, Any] = {"months": months, "limit": reduction, "clause": "§3.18.6"}
    steps.append(
        Phrase(
            "{months} {months:month was|months were} not above {limit}%, so the provider"
            " may demand a reduction.",
            **facts,
        )
        if may_demand
        else Phrase(
            "A reduction can be demanded only after {months} {months:month|months} not"
            " above {limit}%.",
            **facts,
        )
    )
    return TrunkUsage(
        required_circuits=required[-1],
        utilisation=round_half_up(used[-1]),
        may_refuse_expansion=may_refuse,
        may_demand_reduction=may_demand,
        steps=steps,
    )


def required_circuits(erlangs: Decimal, tariff: Tariff) -> int:
    """The fewest whose Erlang B blocking is within the grade of service."""
    allowed = tariff.value("utilisation", "blocking", "percent") / 100
    circuits, blocking = 0, Decimal(1 if erlangs else 0)
    with localcontext(prec=60):
        while blocking > allowed:
            circuits += 1
            blocking = erlangs * blocking / (circuits + erlangs * blocking)
    return circuits


RULE = Rule(
    "interconnect.trunk_usage",
    _("Use of a trunk group"),
    _("The circuits that its traffic needs, and whether it may be kept from growing or cut."),
    TrunkUsageInput,
    TrunkUsage,
    trunk_usage,
)
