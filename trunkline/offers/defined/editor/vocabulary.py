"""What a formula can name in the place where it stands, in the admin's own words."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice, product

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from trunkline.offers.defined.checking.names import ProductNames
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.formulas.kinds import Symbol
from trunkline.offers.defined.formulas.tables import PriceTable, key_of, read_cell
from trunkline.offers.defined.formulas.values import Kind
from trunkline.offers.defined.rules.definition import ALWAYS
from trunkline.offers.defined.rules.formula_places import ALWAYS_KNOWN, BUILT_IN, FEES
from trunkline.spreadsheets.tables import plain

# Pairs of a piece of formula and the words for it.
Pieces = Iterator[tuple[str, str]]

_MOST_WAYS, _MOST_CHOICES = 12, 50
_FIRST_YEAR = 1900


class FormulaVocabulary:
    def __init__(self, names: ProductNames) -> None:
        self._names, self._product = names, names.product

    @cached_property
    def symbols(self) -> dict[str, Symbol]:
        is_change = self._names.at.place[0] == "changes"
        listed = (n for n in self._names.all_names() if is_change or not n.startswith("old."))
        return {name: symbol for name in listed if (symbol := self._names.usable(name))}

    def label(self, name: str) -> str:
        first, _dot, rest = name.partition(".")
        if first == "old":
            return _("%(name)s before the change") % {"name": self.label(rest)}
        if (
            name in (*self._names.at.built_in, *ALWAYS_KNOWN)
            and name not in self._product.questions
        ):
            return str(capfirst(BUILT_IN[name].label))
        for parts in (self._product.questions, self._product.values, self._product.lines):
            if first in parts:
                return f"{named(parts[first].label, first)} {rest}".strip()
        return _("Around the clock") if name == ALWAYS else str(capfirst(name.replace("_", " ")))

    def everything(self) -> Pieces:
        yield from ((name, self.label(name)) for name in self.symbols)
        for kind in (Kind.NUMBER, Kind.DURATION, Kind.TEXT, Kind.FLAG, Kind.DATE):
            yield from self.lookups(kind)

    def numbers(self) -> Pieces:
        for name, symbol in self.symbols.items():
            if symbol.kind is Kind.NUMBER:
                yield name, self.label(name)

    def quantities(self) -> Pieces:
        """The numbers that are no money."""
        money = (*FEES, *self._product.lines)
        return (pair for pair in self.numbers() if pair[0].removeprefix("old.") not in money)

    def hours(self) -> Pieces:
        return ((n, self.label(n)) for n in (ALWAYS, *self._names.definition.document.hours))

    def conditions(self) -> Pieces:
        for name, symbol in self.symbols.items():
            label, question = self.label(name), self._product.questions.get(name)
            if symbol.kind is Kind.FLAG:
                yield name, f"{label}: {_('yes')}"
                yield f"not {name}", f"{label}: {_('no')}"
            for choice, words in (
                islice(question.choices.items(), _MOST_CHOICES) if question else ()
            ):
                quote = "" if symbol.kind is Kind.NUMBER else "'" if '"' in choice else '"'
                yield f"{name} = {quote}{choice}{quote}", f"{label} = {words or choice}"
                yield f"{name} <> {quote}{choice}{quote}", f"{label} ≠ {words or choice}"
            if f"old.{name}" in self.symbols and question and symbol.kind is Kind.NUMBER:
                yield f"{name} > old.{name}", _("%(name)s rises") % {"name": label}
                yield f"{name} < old.{name}", _("%(name)s falls") % {"name": label}

    def lookups(self, kind: Kind, function: str = "lookup", *, of_shares: bool = False) -> Pieces:
        """Each column of that kind, with what could stand for its table's keys."""
        for name, title, table in self._columns(kind, of_shares):
            if function == "tiers" and not (table.keys and table.bands_of(len(table.keys) - 1)):
                continue
            ways = product(*(self._for_key(table, n) for n in range(len(table.keys))))
            for keys in islice(ways, _MOST_WAYS):
                by = f" ({', '.join(map(self.label, keys))})" if keys else ""
                yield f"{function}({', '.join([name, *keys])})", title + by

    def rises(self) -> Pieces:
        """Tables of a percentage for each calendar year, or for each year of service."""
        for name, title, table in self._columns(Kind.NUMBER, of_shares=True):
            first = read_cell(table.entries[0].cells[0])
            if len(table.keys) == 1 and isinstance(first, Fraction):
                year = "year(date)" if first > _FIRST_YEAR else "service_year"
                yield f"compound({name}, {year})", title

    def _columns(self, kind: Kind, of_shares: bool) -> Iterator[tuple[str, str, PriceTable]]:
        for key, table in self._names.tables.items():
            for column in (each for each in table.columns if table.kind_in(each) is kind):
                cells = map(read_cell, table.cells_of(column))
                if of_shares and any(isinstance(cell, Fraction) and cell > 1 for cell in cells):
                    continue
                if len(table.columns) == 1:
                    yield key, str(table.title), table
                else:
                    heading = table.headings.get(column) or column.replace("_", " ")
                    yield f"{key}.{column}", f"{table.title}: {heading}", table

    def _for_key(self, table: PriceTable, position: int) -> list[str]:
        """The name that the key has, or else those whose values it could hold."""
        heading, symbols = plain(table.keys[position]), self.symbols
        alike = [n for n in symbols if heading and heading in (plain(n), plain(self.label(n)))]
        if alike:
            return alike[:1]
        cells = {key_of(cell) for cell in {entry.cells[position] for entry in table.entries}}
        bands = table.bands_of(position)
        if not bands and (
            chosen := [n for n, s in symbols.items() if cells & {*map(key_of, s.choices)}]
        ):
            return chosen
        cell = read_cell(table.entries[0].cells[position])
        kind = {bool: Kind.FLAG, str: Kind.TEXT}.get(type(cell), Kind.NUMBER)
        unlikely = (*FEES, *ALWAYS_KNOWN, *self._product.lines, *dict(self.hours()))
        fitting = [
            name
            for name, symbol in symbols.items()
            if symbol.kind is (bands[0].kind if bands else kind) and name not in unlikely
            if bands or not symbol.choices
        ]
        return sorted(fitting, key=lambda name: name in self._product.questions)
