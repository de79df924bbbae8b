from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline import sdk

from .tariffs import Size

SizeField = Annotated[Size, sdk.listed(str), sdk.Label(_("Size"))]


class RackQuoteInput(sdk.RuleInput):
    size: SizeField


def quote(request: RackQuoteInput, tariff: sdk.Tariff) -> sdk.Quote:
    def price(column: str) -> sdk.Figure:
        return sdk.flat_price(request.size.label, tariff.value("racks", request.size, column), "§1")

    rent = price("monthly")
    monthly = sdk.PriceLine(
        key="monthly",
        label=sdk.Phrase("Rent"),
        recurrence="monthly",
        amount=rent.amount,
        steps=rent.steps,
        in_penalty_base=True,
    )
    return sdk.Quote.of([sdk.one_off("set_up", sdk.Phrase("Set-up"), price("set_up")), monthly])


QUOTE = sdk.Rule(
    "racks.quote", _("Price of a rack"), _("By its size."), RackQuoteInput, sdk.Quote, quote
)
