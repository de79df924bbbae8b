"""The fee for cancelling an order before delivery (Allegato B §13)."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Fee, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.money import percent_of, round_half_up, trimmed
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Count, Day, Flag, Label
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices


class CancellationInput(RuleInput):
    circuit: inputs.CircuitField
    end_count: Annotated[Count, Field(ge=1), Label(_("Ends cancelled"))] = 2
    ordered_on: Annotated[Day, Label(_("Ordered on"))]
    cancelled_on: Annotated[Day, Label(_("Cancelled on"))]
    temporary: Annotated[Flag, Label(_("Temporary circuit"))] = False


def cancellation(request: CancellationInput, tariff: Tariff) -> Fee:
    elapsed = (request.cancelled_on - request.ordered_on).days
    if elapsed < 0:
        raise InvalidInput(_("This is before the order was placed."), field="cancelled_on")
    activation = ListPrices(tariff, request.circuit).activation()
    row, clause = "ordinary", "Allegato B §13.1"
    if request.temporary:
        inputs.check_temporary(request.circuit)
        activation, row, clause = activation.as_temporary(tariff), "temporary", "Allegato B §13.4"
    early_days = tariff.count("cancellation", row, "early_days")
    is_early = elapsed <= early_days
    percent = tariff.value("cancellation", row, "early" if is_early else "late")
    fee = round_half_up(percent_of(activation.amount * request.end_count, percent))
    limit = Days(early_days)
    timing = Phrase(
        "Cancelled {elapsed} after the order, which is {verdict}.",
        elapsed=Days(elapsed),
        verdict=Phrase("within {limit}", limit=limit)
        if is_early
        else Phrase("more than {limit}", limit=limit),
        clause=clause,
    )
    share = Phrase(
        "{percent}% of {ends} × {activation} = {fee}.",
        percent=percent,
        ends=request.end_count,
        activation=trimmed(activation.amount, keep=2),
        fee=fee,
        clause=clause,
    )
    return Fee(fee=fee, steps=[timing, *activation.steps, share])


RULE = Rule(
    "leased_lines.cancellation",
    _("Cancellation fee"),
    _("What it costs to cancel an order before it is delivered."),
    CancellationInput,
    Fee,
    cancellation,
)
