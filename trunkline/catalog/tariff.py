"""What a rule may read: one version of an offer's tables, and its calendar. No database here."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from trunkline.catalog.agreed_terms import Address as Address
from trunkline.catalog.agreed_terms import AgreedTerms
from trunkline.clauses import Band, band_for
from trunkline.core.calendars import Calendar, Region
from trunkline.core.errors import NotOffered
from trunkline.core.money import trimmed
from trunkline.core.registry import Registry

HOURS = "hours"

T = TypeVar("T")


@dataclass(frozen=True)
class Column:
    """A column of a price list's table.

    `places` is how many decimals a figure may have; money shows at least two.
    """

    key: str
    label: StrOrPromise
    is_money: bool = True
    places: int = 2
    largest: int = 10**9

    @classmethod
    def whole(cls, key: str, label: StrOrPromise) -> "Column":
        return cls(key, label, is_money=False, places=0, largest=10_000)

    @classmethod
    def figure(cls, key: str, label: StrOrPromise) -> "Column":
        """Hours or a percentage."""
        return cls(key, label, is_money=False, largest=1000)

    def shown(self, value: Decimal) -> Decimal:
        return trimmed(value, keep=2 if self.is_money else 0)


@dataclass(frozen=True)
class Grid:
    """One table, laid out as in the offer. `gaps` are the row and column of cells it lacks.

    In a table of bands, `limits` names the column that must rise from each row to the next.
    """

    key: str
    title: StrOrPromise
    group: StrOrPromise
    clause: str
    rows: Mapping[str, StrOrPromise]
    columns: tuple[Column, ...]
    gaps: Collection[tuple[str, str]] = ()
    note: StrOrPromise = ""
    limits: str = ""

    @classmethod
    def of_hours(cls, group: StrOrPromise, clause: str, rows: Mapping[str, StrOrPromise]) -> "Grid":
        """The table from which `Tariff.calendar` reads."""
        columns = (
            Column.figure("opens", gettext_lazy("From (hour)")),
            Column.figure("closes", gettext_lazy("To (hour)")),
        )
        return cls(HOURS, gettext_lazy("Opening hours"), group, clause, rows, columns)

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    def addresses(self) -> Iterator[Address]:
        for row in self.rows:
            for column in self.columns:
                if (row, column.key) not in self.gaps:
                    yield self.key, row, column.key


@dataclass(frozen=True)
class Finding:
    """Something wrong with a draft. A blocking one keeps it from being published."""

    grid: str
    message: str
    is_blocking: bool


@dataclass(frozen=True)
class Renamed:
    """A key that price lists may hold, and today's: of a table, or of its `row` or `column`."""

    table: str
    to: str
    row: str = ""
    column: str = ""

    def applied(self, address: Address) -> Address:
        table, row, column = address
        if table != self.table:
            return address
        if self.row:
            return table, self.to if row == self.row else row, column
        if self.column:
            return table, row, self.to if column == self.column else column
        return self.to, row, column


@dataclass(frozen=True)
class Layout:
    """An offer's tables. `bundled` has a folder of CSV grids for each date from which they hold.

    `review` adds the offer's own checks on a draft to those that every offer has.
    `months_of_notice` reads how long before new prices its customers must be told.
    `renamed` lists the keys that have changed since a release, oldest first.
    An offer that keeps its tables elsewhere has no grids, and names the `page_of_version`.
    """

    grids: Mapping[str, Grid]
    bundled: Path
    review: Callable[["Tariff"], Iterable[Finding]] = lambda tariff: ()
    months_of_notice: Callable[["Tariff"], int] = lambda tariff: 0
    renamed: tuple[Renamed, ...] = ()
    page_of_version: str = ""

    def addresses(self) -> Iterator[Address]:
        for grid in self.grids.values():
            yield from grid.addresses()

    def current(self, stored: Address) -> Address:
        """Where a figure that was stored at this address is today."""
        for renaming in self.renamed:
            stored = renaming.applied(stored)
        return stored

    def in_place(self, stored: Iterable[tuple[Address, Decimal]]) -> dict[Address, Decimal]:
        """Under today's keys, and without the figures that the tables no longer have."""
        figures = {self.current(address): value for address, value in stored}
        return {address: figures[address] for address in self.addresses() if address in figures}

    def describe(self, address: Address) -> str:
        table, row, column = address
        grid = self.grids[table]
        return f"{grid.title}: {grid.rows[row]}, {grid.column(column).label}"


LAYOUTS = Registry[Layout]()


@dataclass(frozen=True)
class Tariff:
    """One version of an offer's tables, with its region. It is all that a rule may read.

    An order's has the prices that were `agreed` for it. They do not alter the tables, except in the
    copy that `with_cells` makes, which lists them as `agreed_cells`.
    """

    layout: Layout
    cells: Mapping[Address, Decimal]
    region: Region
    history: Callable[[date], "Tariff"] | None = None
    price_list_id: int | None = None
    agreed: tuple[AgreedTerms, ...] = ()
    agreed_cells: tuple[AgreedTerms, ...] = ()

    def __hash__(self) -> int:
        return hash(self.price_list_id)

    def with_cells(self, terms: Iterable[AgreedTerms]) -> "Tariff":
        """With these agreed figures in its tables, each on top of those before it."""
        if not (terms := tuple(terms)):
            return self
        cells = dict(self.cells)
        for each in terms:
            if each.cell and (address := self.layout.current(each.cell)) in cells:
                cells[address] = each.in_place_of(cells[address])
        return replace(self, cells=cells, agreed=(), agreed_cells=terms)

    def on(self, day: date) -> "Tariff":
        """For what takes the price of its own day."""
        return self.history(day) if self.history else self

    def has(self, table: str, row: str, column: str) -> bool:
        return (table, row, column) in self.cells

    def value(self, table: str, row: str, column: str) -> Decimal:
        """A missing figure is an error, never a zero or a fallback."""
        address = (table, row, column)
        if address not in self.cells:
            place = self.layout.describe(address)
            raise NotOffered(_("The price list has no figure for %(place)s.") % {"place": place})
        return self.layout.grids[table].column(column).shown(self.cells[address])

    def count(self, table: str, row: str, column: str) -> int:
        return int(self.value(table, row, column))

    def limit(self, name: str) -> int:
        """A row of the offer's table of notices and time limits."""
        return self.count("limits", name, "value")

    def hours(self, table: str, row: str, column: str) -> timedelta:
        return timedelta(seconds=int(self.value(table, row, column) * 3600))

    def calendar(self, rows_by_weekday: Mapping[int, str]) -> Calendar:
        week = {
            weekday: (self.hours(HOURS, row, "opens"), self.hours(HOURS, row, "closes"))
            for weekday, row in rows_by_weekday.items()
        }
        return Calendar(self.region, week)

    def bands(self, table: str, read: Callable[[str], T]) -> list[Band[T]]:
        """A table of bands as the clauses take it, with what `read` makes of each row's key."""
        *rows, last = self.rows(table)
        limits = self.layout.grids[table].limits
        bands = [Band(self.value(table, row, limits), read(row)) for row in rows]
        return [*bands, Band(None, read(last))]

    def band_up_to(self, table: str, value: Decimal | Fraction | int) -> str:
        """The first row whose limit the value does not exceed, or else the last row."""
        return band_for(value, self.bands(table, str))

    def clause(self, table: str) -> str:
        return self.layout.grids[table].clause

    def rows(self, table: str) -> list[str]:
        """Of a table of bands, those that this version has: a later release may add others."""
        grid = self.layout.grids[table]
        if not grid.limits:
            return list(grid.rows)
        held = [row for row in grid.rows if any(self.has(table, row, c.key) for c in grid.columns)]
        return held or list(grid.rows)
