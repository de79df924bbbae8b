"""A table of an offer's, indexed so that a look-up takes no longer in a large one."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.core.errors import NotOffered
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.formulas.bands import (
    BEFORE,
    Cut,
    ValueBand,
    joined,
    misfits,
    place_of,
    read_band,
    read_bound,
)
from trunkline.offers.defined.formulas.values import Kind, Value, kind_of, shown

NOT_OFFERED = frozenset({"-", "–", "—", "not offered"})
ANY = "*"
_FLAGS = {"yes": True, "true": True, "no": False, "false": False}

Row = Sequence[str]


class MissingRow(NotOffered):
    """A table has no row for some keys. That is a slip, unlike a cell that says "not offered"."""


class TableRow(NamedTuple):
    """A row of the table, with the number that it has in the document."""

    number: int
    cells: Row


@lru_cache(maxsize=4096)
def read_cell(text: str) -> Value | None:
    """None is "not offered"."""
    plain = text.casefold()
    if plain in NOT_OFFERED:
        return None
    value = read_bound(text)
    return _FLAGS.get(plain, text) if value is None else value


def key_of(value: Value) -> object:
    """What a key cell and an answer are compared by. Letter case does not count."""
    if isinstance(value, str):
        read = read_cell(value.casefold())
        value = value if read is None else read
    return ("flag", value) if isinstance(value, bool) else value


_band = lru_cache(maxsize=4096)(read_band)


@dataclass
class _Level:
    """The rows that share their first keys, parted by the next key."""

    entries: list[TableRow]
    exact: dict[object, "_Level"] = field(default_factory=dict)
    bands: list[tuple[ValueBand, "_Level"]] = field(default_factory=list)
    lows: list[Cut] = field(default_factory=list)

    def below(self, value: Value) -> Iterator["_Level"]:
        """The rows for that value, and then those for any."""
        if self.bands and isinstance(value, Fraction | date):
            place = (place_of(value), BEFORE)
            index = bisect_right(self.lows, place) - 1
            if index >= 0 and place < self.bands[index][0].high:
                yield self.bands[index][1]
        elif found := self.exact.get(key_of(value)):
            yield found
        if other := self.exact.get(ANY):
            yield other


@dataclass(frozen=True, eq=False)
class PriceTable:
    """Rows of `keys` and then `columns`. A key whose cells are bands picks by range."""

    title: Phrase
    clause: str
    keys: Sequence[str]
    columns: Sequence[str]
    entries: list[TableRow]
    headings: Mapping[str, object] = field(default_factory=dict)
    # In a list of addresses, the postcode 00-950 is no band.
    lists_addresses: bool = False

    def find(self, column: str, keys: Sequence[Value]) -> Value:
        return self.value_in(self._level(keys).entries[0], column, keys)

    def entries_under(self, keys: Sequence[Value]) -> list[TableRow]:
        return self._level(keys).entries

    def bands_under(self, keys: Sequence[Value]) -> list[tuple[ValueBand, TableRow]]:
        """The last key's bands, rising, among the rows that have these first keys."""
        return [(band, rows.entries[0]) for band, rows in self._level(keys).bands]

    def title_of(self, column: str) -> Phrase:
        if len(self.columns) == 1:
            return self.title
        heading = self.headings.get(column) or column.replace("_", " ")
        return Phrase("{value} ({name})", value=self.title, name=heading)

    def value_in(self, entry: TableRow, column: str, keys: Sequence[Value]) -> Value:
        value = read_cell(entry.cells[self._place(column)])
        if value is None:
            raise self.refusal(keys)
        return value

    def refusal(self, keys: Sequence[Value]) -> NotOffered:
        asked = [shown(key) for key in keys]
        return NotOffered(
            str(Phrase("{table}: {keys} is not offered.", table=self.title, keys=asked))
        )

    def cells_of(self, column: str) -> set[str]:
        return {entry.cells[self._place(column)] for entry in self.entries}

    def kind_in(self, column: str) -> Kind:
        return self._kinds[column]

    def bands_of(self, position: int) -> list[ValueBand]:
        """Empty unless that key picks by range."""
        return self._bands[position]

    def faults(self) -> Iterator[tuple[int, str]]:
        """Each with the number of the row at fault."""
        for entry in self.entries:
            yield from ((entry.number, fault) for fault in self._cell_faults(entry.cells))
        yield from self._level_faults(self._index, 0)

    def _place(self, column: str) -> int:
        return len(self.keys) + self.columns.index(column)

    @cached_property
    def _kinds(self) -> dict[str, Kind]:
        """A column is of the kind that most of its cells are."""
        kinds = {}
        for column in self.columns:
            values = (read_cell(entry.cells[self._place(column)]) for entry in self.entries)
            found = [kind_of(value) for value in values if value is not None]
            kinds[column] = max(Kind, key=found.count)
        return kinds

    @cached_property
    def _bands(self) -> list[list[ValueBand]]:
        by_key = []
        for position in range(len(self.keys)):
            cells = dict.fromkeys(entry.cells[position] for entry in self.entries)
            bands = (
                [] if self.lists_addresses else [band for cell in cells if (band := _band(cell))]
            )
            by_key.append(bands if any(not band.is_point for band in bands) else [])
        return by_key

    @cached_property
    def _index(self) -> _Level:
        return self._indexed(self.entries, 0)

    def _indexed(self, entries: list[TableRow], position: int) -> _Level:
        level = _Level(entries)
        if position == len(self.keys):
            return level
        groups: dict[object, list[TableRow]] = defaultdict(list)
        for entry in entries:
            cell = entry.cells[position]
            groups[(self._bands[position] and _band(cell)) or key_of(cell)].append(entry)
        below = {key: self._indexed(rows, position + 1) for key, rows in groups.items()}
        written = [key for key in below if isinstance(key, ValueBand)]
        bands = zip(joined(written), [below.pop(band) for band in written], strict=True)
        level.exact, level.bands = below, sorted(bands, key=lambda pair: pair[0].low)
        level.lows = [band.low for band, _rows in level.bands]
        return level

    def _level(self, keys: Sequence[Value]) -> _Level:
        for level in self._levels(self._index, keys):
            return level
        asked = [shown(key) for key in keys]
        raise MissingRow(
            str(Phrase("{table} has no row for {keys}.", table=self.title, keys=asked))
        )

    def _levels(self, level: _Level, keys: Sequence[Value]) -> Iterator[_Level]:
        if not keys:
            yield level
            return
        for below in level.below(keys[0]):
            yield from self._levels(below, keys[1:])

    def _cell_faults(self, cells: Row) -> Iterator[str]:
        for position, (name, cell) in enumerate(
            zip([*self.keys, *self.columns], cells, strict=True)
        ):
            facts = {"column": name, "cell": cell[:40]}
            if not cell:
                yield _("The cell under %(column)s is empty. For “not offered”, write -.") % facts
            elif position >= len(self.keys):
                value, kind = read_cell(cell), self._kinds[name]
                if value is not None and kind_of(value) is not kind:
                    message = _("“%(cell)s” is not %(kind)s, as the other cells of its column are.")
                    yield message % (facts | {"kind": kind.value})
            elif (bands := self._bands[position]) and cell != ANY:
                band = _band(cell)
                if band is None or band.kind is not bands[0].kind:
                    yield (
                        _(
                            "“%(cell)s” is not a band like the others under %(column)s."
                            " Write one such as “up to 4”, “5 to 11” or “over 11”."
                        )
                        % facts
                    )

    def _level_faults(self, level: _Level, position: int) -> Iterator[tuple[int, str]]:
        if position == len(self.keys):
            for entry in level.entries[1:]:
                first = level.entries[0].number + 1
                yield entry.number, _("Row %(row)s has the same keys.") % {"row": first}
            return
        for first, second, overlaps in misfits([band for band, _rows in level.bands]):
            lower, upper = (level.bands[index][1].entries[0] for index in (first, second))
            message = (
                _("The bands “%(lower)s” and “%(upper)s” overlap.")
                if overlaps
                else _("There is a gap between the bands “%(lower)s” and “%(upper)s”.")
            )
            cells = {"lower": lower.cells[position], "upper": upper.cells[position]}
            yield upper.number, message % cells
        for below in (*level.exact.values(), *(rows for _band, rows in level.bands)):
            yield from self._level_faults(below, position + 1)
