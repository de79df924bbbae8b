"""The fee and lead time of a change to a line, and the make-up for a lower fee (Annexe 6)."""

from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import remaining_fees, surcharged, unit_price
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, round_half_up
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Count, Day, Flag, Label, require
from trunkline.offers.fibre.choices import CommitmentMonths, EvolutionKind

_SETTING, _SIMPLE = ("operations", "setting", "price"), ("operations", "simple", "price")

# Where the price of each change stands. Those that are missing are free.
_PRICES = {
    EvolutionKind.SPEED_UP_NEW_INTERFACE: _SIMPLE,
    EvolutionKind.INTERFACE: _SIMPLE,
    EvolutionKind.INTERFACE_NEW_EQUIPMENT: ("operations", "complex", "price"),
    EvolutionKind.SPEED_DOWN: _SETTING,
    EvolutionKind.TRUNK: _SETTING,
    EvolutionKind.VLAN: _SETTING,
    EvolutionKind.BRONZE: _SETTING,
    EvolutionKind.SLA_PLUS: _SETTING,
    EvolutionKind.SPANNING_TREE: _SETTING,
    EvolutionKind.OPTION_PLUS: ("access", "option_plus", str(CommitmentMonths.ONE_YEAR.value)),
}
_OUT_OF_HOURS = _("Out of hours (HNO)")
_LOWER_FEE = _("If the monthly fee falls")


class ModificationInput(RuleInput):
    kind: Annotated[EvolutionKind, Label(_("Change"))]
    count: Annotated[Count, Field(ge=1), Label(_("Number of VLANs"))] = 1
    appointment: Annotated[Flag, Label(_("With an appointment"))] = False
    out_of_hours: Annotated[Flag, Label(_OUT_OF_HOURS)] = False
    old_monthly: Annotated[Amount | None, Label(_("Monthly fee before"), section=_LOWER_FEE)] = None
    new_monthly: Annotated[Amount | None, Label(_("Monthly fee after"), section=_LOWER_FEE)] = None
    effective_on: Annotated[Day | None, Label(_("In effect from"), section=_LOWER_FEE)] = None
    commitment_end: Annotated[Day | None, Label(_("Committed until"), section=_LOWER_FEE)] = None


class ModificationResult(Result, frozen=True):
    fee: Annotated[Decimal, Label(_("Fee"))]
    lead_weeks: Annotated[int, Label(_("Weeks"))]
    downgrade_fee: Annotated[Decimal, Label(_("Make-up for the lower fee"))]


def modification(request: ModificationInput, tariff: Tariff) -> ModificationResult:
    most = tariff.limit("bulk_operations")
    message = _("For more than %(most)s like operations, ask staff for a quote.") % {"most": most}
    only_if(request.count <= most, message, "count")
    weeks = tariff.count(
        "lead_times", request.kind, "with_appointment" if request.appointment else "weeks"
    )
    if request.out_of_hours:
        weeks += tariff.limit("out_of_hours_weeks")
    fee, make_up = _operation_fee(request, tariff), _make_up(request)
    lead_time = Phrase("Weeks to allow: {weeks}.", weeks=weeks, clause="Annexe 6 §2, §5")
    return ModificationResult(
        fee=fee.amount,
        lead_weeks=weeks,
        downgrade_fee=make_up.amount,
        steps=[*fee.steps, lead_time, *make_up.steps],
    )


def _operation_fee(request: ModificationInput, tariff: Tariff) -> Figure:
    what, clause = request.kind.label, "Annexe 6 §2"
    if request.kind not in _PRICES:
        return Figure(amount=ZERO, steps=[Phrase("{what}: no fee.", what=what, clause=clause)])
    price, count = (
        tariff.value(*_PRICES[request.kind]),
        request.count if request.kind is EvolutionKind.VLAN else 1,
    )
    return with_surcharge(unit_price(count, price, clause, what), request.out_of_hours, tariff)


def with_surcharge(fee: Figure, out_of_hours: bool, tariff: Tariff) -> Figure:
    if out_of_hours and (percent := tariff.value("shares", "out_of_hours", "percent")):
        fee = surcharged(_OUT_OF_HOURS, fee.amount, percent, "Annexe 6 §5").after(fee)
    return Figure(amount=round_half_up(fee.amount), steps=fee.steps)


def _make_up(request: ModificationInput) -> Figure:
    if request.old_monthly is None and request.new_monthly is None:
        return Figure(amount=ZERO, steps=[])
    fall = require(request.old_monthly, "old_monthly") - require(request.new_monthly, "new_monthly")
    if fall <= 0:
        return Figure(amount=ZERO, steps=[])
    first = require(request.effective_on, "effective_on")
    return made_up(fall, Span(first, require(request.commitment_end, "commitment_end")))


def made_up(fall: Decimal, committed: Span) -> Figure:
    why = Phrase(
        "The monthly fee falls by {fall}, which is made up to the commitment's end.", fall=fall
    )
    return remaining_fees(fall, committed, "Annexe 6 §1").because(why)


RULE = Rule(
    "fibre.modification",
    _("Changing a line"),
    _("The fee and lead time of a change, and what a lower monthly fee leaves to make up."),
    ModificationInput,
    ModificationResult,
    modification,
)
