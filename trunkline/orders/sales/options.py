"""What a sales quote comes to for one term. A revision keeps its options as they were sent."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from pydantic import BaseModel, TypeAdapter

from trunkline.core.fields import TypedJSONField
from trunkline.core.figures import PriceLine, total_of
from trunkline.core.money import ZERO, round_half_up, total
from trunkline.core.phrases import MonthCount, Phrase
from trunkline.orders.plans import Json, lines_of
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.prices.ramps import ScheduleRow, schedule_of, value_of


class PricedService(BaseModel, frozen=True):
    """One quoted service, with all that its order will rest on. `items` are labels with lines."""

    quoted_id: int
    site: str
    label: Phrase
    product_key: str
    answers: Json
    price_list_id: int
    facts: Json
    negotiated: Negotiated
    items: list[tuple[Phrase, list[PriceLine]]]
    notes: list[Phrase]
    months: int
    places: int
    # For a renewal.
    pays_now: Decimal | None = None

    @property
    def heading(self) -> Phrase:
        return (
            Phrase("{part}: {label}", part=self.site, label=self.label) if self.site else self.label
        )

    @property
    def lines(self) -> list[PriceLine]:
        return lines_of(self.items)

    @property
    def one_off(self) -> Decimal:
        return total_of(self.each_line, "one_off")

    @property
    def monthly(self) -> Decimal:
        return total_of(self.each_line, "monthly")

    @property
    def each_line(self) -> list[PriceLine]:
        return [line for _label, lines in self.items for line in lines]

    @property
    def value(self) -> Decimal:
        """All that is paid in its term."""
        return self._over_its_term(self.each_line, with_ramp=True)

    def values_for_discount(self) -> tuple[Decimal, Decimal]:
        """At its own prices and at the list's. What staff priced freely has no list price."""
        own = [line for line in self.each_line if not line.is_final]
        listed = [
            line if line.listed is None else line.model_copy(update={"amount": line.listed})
            for line in own
        ]
        return self._over_its_term(own, with_ramp=True), self._over_its_term(
            listed, with_ramp=False
        )

    def _over_its_term(self, lines: list[PriceLine], *, with_ramp: bool) -> Decimal:
        ramp = self.negotiated.ramp if with_ramp else ()
        return value_of(lines, self.months, ramp, self.places)


class QuoteOption(BaseModel, frozen=True):
    """All of a quote's services for one term. Without `months`, each has the term that it names."""

    months: int | None
    services: list[PricedService]

    @property
    def label(self) -> Phrase:
        if self.months is None:
            return Phrase("As quoted")
        return Phrase.of(MonthCount(self.months))

    @property
    def one_off(self) -> Decimal:
        return total(each.one_off for each in self.services)

    @property
    def monthly(self) -> Decimal:
        return total(each.monthly for each in self.services)

    @property
    def yearly(self) -> Decimal:
        return total_of(self._lines(), "yearly")

    @property
    def value(self) -> Decimal:
        return total(each.value for each in self.services)

    @property
    def schedule(self) -> list[ScheduleRow]:
        """Empty without a ramp."""
        first = self.services[0]
        ramp = first.negotiated.ramp
        return schedule_of(ramp, self._lines(), first.places) if ramp else []

    @property
    def discount(self) -> Fraction:
        """In percent of what the term would cost at list prices."""
        values = [each.values_for_discount() for each in self.services]
        own, listed = (total(each[side] for each in values) for side in (0, 1))
        return 100 * Fraction(listed - own) / Fraction(listed) if listed > ZERO else Fraction(0)

    @property
    def shown_discount(self) -> Decimal:
        return round_half_up(self.discount)

    @property
    def gives_more_than_agreed(self) -> bool:
        """Whether the quote itself lowers anything, beyond the agreement's prices."""
        moves = (move for line in self._lines() for move in line.moves)
        return bool(self.schedule) or any(move.layer == "quote" for move in moves)

    def _lines(self) -> Iterable[PriceLine]:
        return [line for each in self.services for line in each.each_line]


class OptionsField(TypedJSONField):
    adapter = TypeAdapter(list[QuoteOption])
