"""The fee for cancelling an order before delivery (Allegato B §13)."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import FeeResult, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import trimmed
from trunkline.core.periods import Span
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Count, Day, Flag, Label
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices, Working, percent_line


class CancellationInput(RuleInput):
    circuit: inputs.CircuitField
    end_count: Annotated[Count, Field(ge=1), Label(_("Ends cancelled"))] = 2
    ordered_on: Annotated[Day, Label(_("Ordered on"))]
    cancelled_on: Annotated[Day, Label(_("Cancelled on"))]
    temporary: Annotated[Flag, Label(_("Temporary circuit"))] = False


def cancellation(request: CancellationInput, tariff: Tariff) -> FeeResult:
    if request.cancelled_on < request.ordered_on:
        raise InvalidInput(_("This is before the order was placed."), field="cancelled_on")
    activation = ListPrices(tariff, request.circuit).activation()
    row, clause = "ordinary", "Allegato B §13.1"
    if request.temporary:
        inputs.check_temporary(request.circuit)
        activation, row, clause = activation.as_temporary(tariff), "temporary", "Allegato B §13.4"
    base = Working(
        activation.amount * request.end_count, activation.times(request.end_count, clause).steps
    )
    fee = cancellation_share(
        base, Span(request.ordered_on, request.cancelled_on), clause, tariff, row
    )
    return FeeResult(fee=fee.amount, steps=fee.steps)


def cancellation_share(
    base: Working, open_for: Span, clause: str, tariff: Tariff, row: str = "ordinary"
) -> Figure:
    """`base` is at the standard prices of the lower band."""
    elapsed = (open_for.last - open_for.first).days
    early_days = tariff.count("cancellation", row, "early_days")
    is_early = elapsed <= early_days
    percent = tariff.value("cancellation", row, "early" if is_early else "late")
    limit = Days(early_days)
    timing = Phrase(
        "Cancelled {elapsed} after the order, which is {verdict}.",
        elapsed=Days(elapsed),
        verdict=Phrase("within {limit}", limit=limit)
        if is_early
        else Phrase("more than {limit}", limit=limit),
        clause=clause,
    )
    share = percent_line(Phrase("Cancellation fee"), trimmed(base.amount, keep=2), percent, clause)
    return Figure(amount=share.amount, steps=[timing, *base.steps, *share.steps])


RULE = Rule(
    "leased_lines.cancellation",
    _("Cancellation fee"),
    _("What it costs to cancel an order before it is delivered."),
    CancellationInput,
    FeeResult,
    cancellation,
)
