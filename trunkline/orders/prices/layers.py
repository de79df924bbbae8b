"""Taking an order's lines through the layers of agreed prices.

Within a layer the narrowest price counts: a table's cell, then a line, a product, and everything.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from trunkline.catalog.agreed_terms import LAYERS, AgreedTerms
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine, PriceMove
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.orders.prices.moves import moved
from trunkline.orders.services.agreed_prices import keeping_agreed, shares_of

# An item's place in its order, and the key of one of its lines.
Place = tuple[int, str]
Lines = dict[Place, PriceLine]


@dataclass(frozen=True)
class Negotiation:
    """The agreed prices of one order, for the `products` that it is about, the narrowest first.

    `lines_at` works its lines out on a tariff. It is asked again for each layer that has cells.
    """

    tariff: Tariff
    products: Sequence[str]
    lines_at: Callable[[Tariff], Lines]
    places: int = 2

    def priced(self, lines: Lines, wholes: Iterable[Sequence[int]] = ()) -> Lines:
        """`wholes` are the items of each new service, which a product's fixed price is for."""
        lines, wholes, cells = dict(lines), list(wholes), list[AgreedTerms]()
        on_tables = dict(lines)
        for layer in LAYERS:
            terms = self._terms_of(layer)
            before, done = on_tables, set[Place]()
            if own := [each for each in terms if each.cell]:
                cells += own
                on_tables = self.lines_at(self.tariff.with_cells(cells))
                done = self._by_cells(lines, before, on_tables, own)
            done |= self._by_terms(lines, done, [each for each in terms if each.line])
            for each in terms:
                if each.amount is not None and not (each.line or each.cell):
                    done |= self._shared(lines, done, each, wholes)
            general = [e for e in terms if e.amount is None and not (e.line or e.cell)]
            self._by_terms(lines, done, general)
        return lines

    def _terms_of(self, layer: str) -> list[AgreedTerms]:
        ranks = [*self.products, ""]
        found = [e for e in self.tariff.agreed if e.layer == layer and e.product in ranks]
        found.sort(key=lambda each: (-len(each.line), ranks.index(each.product)))
        narrowest = {(each.line, each.cell, each.item): each for each in reversed(found)}
        return [
            each
            for each in found
            if not each.cell or narrowest[each.line, each.cell, each.item] is each
        ]

    def _by_cells(
        self, lines: Lines, before: Lines, after: Lines, terms: list[AgreedTerms]
    ) -> set[Place]:
        """A line that comes out differently on the agreed figures is fixed at that amount."""
        sources = list(dict.fromkeys(each.source for each in terms))
        source = sources[0] if len(sources) == 1 else Phrase.of(sources)
        changed = {
            place
            for place in lines.keys() & before.keys() & after.keys()
            if before[place].amount != after[place].amount
        }
        for place in changed:
            line = lines[place].model_copy(update={"steps": after[place].steps})
            fixed = terms[0].model_copy(update={"source": source})
            line = moved(line, self._move(fixed, line, after[place].amount))
            if not fixed.shows_list_price:
                line = line.model_copy(update={"steps": [*after[place].steps, *line.steps]})
            lines[place] = line
        return changed

    def _by_terms(self, lines: Lines, done: set[Place], terms: list[AgreedTerms]) -> set[Place]:
        priced = set()
        for (item, key), line in list(lines.items()):
            fitting = (e for e in terms if e.item in (None, item) and e.covers_line(key))
            if (item, key) not in done and (each := next(fitting, None)):
                priced.add((item, key))
                if line.amount or each.amount:
                    lines[item, key] = moved(line, self._move(each, line, each.amount))
        return priced

    def _shared(
        self, lines: Lines, done: set[Place], terms: AgreedTerms, wholes: list[Sequence[int]]
    ) -> set[Place]:
        """Lines with a price of their own keep it, and come on top."""
        assert terms.amount is not None
        source = Phrase(
            "{source}, this line's share of {amount} a month",
            source=terms.source,
            amount=round_half_up(terms.amount, self.places),
        )
        monthly: dict[int, list[Place]] = {}
        for place, line in lines.items():
            if place not in done and line.recurrence == "monthly" and line.amount:
                monthly.setdefault(place[0], []).append(place)
        priced = set()
        for whole in wholes:
            own = [place for item in whole for place in monthly.get(item, ())]
            if not sum(lines[place].amount for place in own):
                continue
            shares = shares_of(terms.amount, [lines[place] for place in own], self.places)
            named = terms.model_copy(update={"source": source}) if len(own) > 1 else terms
            for place, share in zip(own, shares, strict=True):
                lines[place] = moved(lines[place], self._move(named, lines[place], share))
            priced |= set(own)
        return priced

    def _move(self, terms: AgreedTerms, line: PriceLine, amount: Decimal | None) -> PriceMove:
        return PriceMove(
            layer=terms.layer,
            source=terms.source,
            percent_off=terms.percent_off if amount is None else None,
            amount=None if amount is None else round_half_up(amount, self.places),
            is_a_discount=amount is not None and amount <= line.amount,
            shows_list_price=terms.shows_list_price,
            places=self.places,
        )


def changed_lines(
    lines_at: Callable[[Tariff], list[PriceLine]],
    tariff: Tariff,
    product_key: str,
    before: Sequence[PriceLine],
    *,
    is_same_service: bool = False,
    places: int = 2,
) -> list[PriceLine]:
    """A service's recurring lines after a change, for a product that needs them while it plans.

    A line that the change leaves as it is keeps what it pays. The others get the order's agreed
    prices.
    """
    lines = keeping_agreed(lines_at(tariff), before, is_same_service=is_same_service)
    if not tariff.agreed:
        return lines
    paid = {line.key: line.amount for line in before}
    fresh = {
        (0, line.key): line
        for line in lines
        if line.listed is None
        and paid.get(line.key) != line.amount
        and not (is_same_service and line.key in paid)
    }
    negotiation = Negotiation(
        replace(tariff, agreed=tuple(each for each in tariff.agreed if each.item is None)),
        [product_key],
        lambda other: {(0, line.key): line for line in lines_at(other)},
        places,
    )
    priced = negotiation.priced(fresh)
    return [priced.get((0, line.key), line).final() for line in lines]
