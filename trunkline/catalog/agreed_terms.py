"""An agreed price as an order keeps it. No database here."""

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel

from trunkline.core.money import percent_of, round_half_up, trimmed
from trunkline.core.phrases import Phrase

# Table, row and column.
Address = tuple[str, str, str]
Layer = Literal["provider", "agreement", "quote"]
# From the list upwards. Each applies to the price that the one before it leaves.
LAYERS: tuple[Layer, ...] = ("provider", "agreement", "quote")

_PLACES_OF_A_CELL = 6


class AgreedTerms(BaseModel, frozen=True):
    """A `percent_off` or a fixed `amount`, for whatever `product`, `line` and `cell` leave open.

    A quote's price for one line also names the `item`, by its place in the order.
    """

    layer: Layer
    source: Phrase
    percent_off: Decimal | None = None
    amount: Decimal | None = None
    product: str = ""
    line: str = ""
    cell: Address | None = None
    item: int | None = None
    shows_list_price: bool = True

    def covers_line(self, key: str) -> bool:
        """The name "access" covers "access.A" and "access.B"."""
        if self.item is not None:
            return key == self.line
        return not self.line or key == self.line or key.startswith(f"{self.line}.")

    def in_place_of(self, figure: Decimal) -> Decimal:
        """For a table's cell, which is not rounded to money."""
        if self.amount is not None:
            return self.amount
        left = percent_of(figure, 100 - (self.percent_off or 0))
        return trimmed(round_half_up(left, _PLACES_OF_A_CELL), keep=2)
