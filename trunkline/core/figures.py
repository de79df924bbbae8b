"""Amounts that carry their working."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from trunkline.core.money import total
from trunkline.core.phrases import Phrase

Recurrence = Literal["one_off", "monthly", "yearly"]


class Figure(BaseModel, frozen=True):
    """An amount with its working."""

    amount: Decimal
    steps: list[Phrase]

    def after(self, basis: "Figure") -> "Figure":
        """The same amount, with the working of what it rests on put first."""
        return Figure(amount=self.amount, steps=[*basis.steps, *self.steps])

    def because(self, reason: Phrase) -> "Figure":
        """The same amount, with its reason put first."""
        return Figure(amount=self.amount, steps=[reason, *self.steps])


class PriceMove(BaseModel, frozen=True):
    """One step from a line's list price towards what is paid for it.

    It takes a `percent_off` (a rise is negative), sets a fixed `amount`, or follows an `index`
    from one value to another. `source` says who agreed to it, in the words of the working.
    """

    layer: Literal["kept", "provider", "agreement", "quote", "repricing"]
    source: Phrase
    percent_off: Decimal | None = None
    amount: Decimal | None = None
    index: tuple[Decimal, Decimal] | None = None
    # A fixed amount that was a discount gives way if the list falls below it.
    is_a_discount: bool = False
    shows_list_price: bool = True
    places: int = 2


class PriceLine(Figure, frozen=True):
    """One rounded line of a price. `key` names it among the lines of its item.

    If its amount was agreed, `listed` is what the price list asks for the same, and `moves` lead
    from there to it. No agreed price applies to a line that `is_final`, such as an exit fee, which
    rests on what is paid already.
    """

    key: str
    label: Phrase
    recurrence: Recurrence
    in_penalty_base: bool = False
    listed: Decimal | None = Field(default=None, exclude_if=lambda listed: listed is None)
    # A rule's result has list prices, so the API's schema of it needs none.
    moves: SkipJsonSchema[tuple[PriceMove, ...]] = Field(
        default=(), exclude_if=lambda moves: not moves
    )
    is_final: bool = Field(default=False, exclude_if=lambda is_final: not is_final)

    @property
    def list_price(self) -> Decimal | None:
        """For showing beside an agreed price, if the provider wishes."""
        return self.listed if all(move.shows_list_price for move in self.moves) else None

    def final(self) -> "PriceLine":
        return self.model_copy(update={"is_final": True})

    def of_part(self, part: Phrase, key: str = "") -> "PriceLine":
        """For showing beside the like lines of other parts."""
        label = Phrase("{part}: {label}", part=part, label=self.label)
        return self.model_copy(update={"label": label, "key": key or self.key})


def one_off(key: str, label: Phrase, fee: Figure) -> PriceLine:
    return PriceLine(key=key, label=label, recurrence="one_off", amount=fee.amount, steps=fee.steps)


def total_of(lines: Iterable[PriceLine], recurrence: Recurrence) -> Decimal:
    return total(line.amount for line in lines if line.recurrence == recurrence)


def monthly_lines(lines: Iterable[PriceLine]) -> list[PriceLine]:
    return [line for line in lines if line.recurrence == "monthly"]


def penalty_base(lines: Iterable[PriceLine]) -> Decimal:
    """The monthly fee of which service-level penalties are a share."""
    return total(line.amount for line in lines if line.in_penalty_base)
