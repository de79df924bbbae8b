"""What it costs to leave a line, before or after it is in service (article 5.5)."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import FeeResult, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import remaining_fees
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, percent_of, round_half_up
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Amount, Day, Flag, Label, require, require_order
from trunkline.offers.fibre.choices import CommitmentMonths
from trunkline.offers.fibre.rules import inputs

_CLAUSE = "Art. 5.5"
_BEFORE = _("If it is not in service yet")


class LineTerminationInput(RuleInput):
    commitment: inputs.CommitmentField
    monthly_fee: Annotated[Amount, Label(_("Monthly fee"))]
    started_on: Annotated[Day | None, Label(_("In service since"))] = None
    last_day: Annotated[Day, Label(_("Last day"))]
    insolvency: Annotated[Flag, Label(_("The end user is insolvent"))] = False
    accepted_on: Annotated[Day | None, Label(_("Order accepted on"), section=_BEFORE)] = None
    access_fee: Annotated[Amount | None, Label(_("Access fee"), section=_BEFORE)] = None
    costs_incurred: Annotated[Amount, Label(_("The provider's costs so far"), section=_BEFORE)] = (
        ZERO
    )


def termination(request: LineTerminationInput, tariff: Tariff) -> FeeResult:
    require_order(request, "accepted_on", "started_on", "last_day")
    if request.started_on is None:
        return _before_service(request, tariff)
    owed = in_service(
        request.monthly_fee,
        Span(request.started_on, term_end(request.started_on, request.commitment)),
        request.last_day,
        request.insolvency and request.commitment is CommitmentMonths.THREE_YEARS,
        tariff,
    )
    return FeeResult(fee=owed.amount, steps=owed.steps)


def _before_service(request: LineTerminationInput, tariff: Tariff) -> FeeResult:
    elapsed = (request.last_day - require(request.accepted_on, "accepted_on")).days
    access, early = (
        require(request.access_fee, "access_fee"),
        tariff.limit("early_cancellation_days"),
    )
    if elapsed <= early:
        fee = round_half_up(max(access, request.costs_incurred))
        step = Phrase(
            "Within {limit} of acceptance: the greater of FAS, {access}, and costs, {costs}.",
            limit=Days(early),
            access=access,
            costs=request.costs_incurred,
            clause=_CLAUSE,
        )
        return FeeResult(fee=fee, steps=[step])
    percent, months = (
        tariff.value("shares", "late_cancellation", "percent"),
        request.commitment.value,
    )
    fee = round_half_up(Fraction(access) + percent_of(request.monthly_fee * months, percent))
    step = Phrase(
        "Over {limit} after acceptance: {access} + {percent}% of {months} × {monthly} = {result}.",
        limit=Days(early),
        access=access,
        percent=percent,
        months=months,
        monthly=request.monthly_fee,
        result=fee,
        clause=_CLAUSE,
    )
    return FeeResult(fee=fee, steps=[step])


def in_service(
    monthly_fee: Decimal, committed: Span, last_day: date, is_relieved: bool, tariff: Tariff
) -> Figure:
    """`is_relieved` is for a 36-month line whose end user is insolvent."""
    ordinary = remaining_fees(monthly_fee, Span(last_day + DAY, committed.last), _CLAUSE)
    if not is_relieved:
        return ordinary
    relief_from = term_end(committed.first, tariff.limit("insolvency_months"))
    first_year = remaining_fees(monthly_fee, Span(last_day + DAY, relief_from), _CLAUSE)
    flat = tariff.value("exits", "insolvency", "price")
    # The clause is meant as a relief, so it never costs more than leaving without it.
    fee = min(round_half_up(first_year.amount + flat), ordinary.amount)
    step = Phrase(
        "On insolvency: {fees} + {flat}, but no more than the ordinary {ordinary} = {result}.",
        fees=first_year.amount,
        flat=flat,
        ordinary=ordinary.amount,
        result=fee,
        clause=_CLAUSE,
    )
    return Figure(amount=fee, steps=[*first_year.steps, step])


RULE = Rule(
    "fibre.termination",
    _("Leaving a line"),
    _("The fee for cancelling an order, or for ending a line within its commitment."),
    LineTerminationInput,
    FeeResult,
    termination,
)
