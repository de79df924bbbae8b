"""What a rule may read: one version of an offer's tables, and its calendar. No database here."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.core.calendars import Region
from trunkline.core.errors import NotOffered
from trunkline.core.money import trimmed
from trunkline.core.registry import Registry

# Table, row and column.
Address = tuple[str, str, str]


@dataclass(frozen=True)
class Column:
    """`places` is how many decimals a figure may have; money shows at least two."""

    key: str
    label: StrOrPromise
    is_money: bool = True
    places: int = 6

    def shown(self, value: Decimal) -> Decimal:
        return trimmed(value, keep=2 if self.is_money else 0)


@dataclass(frozen=True)
class Grid:
    """One table, laid out as in the offer. `gaps` are the row and column of cells it lacks."""

    key: str
    title: StrOrPromise
    group: StrOrPromise
    clause: str
    rows: Mapping[str, StrOrPromise]
    columns: tuple[Column, ...]
    gaps: Collection[tuple[str, str]] = ()
    note: StrOrPromise = ""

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
class Layout:
    """An offer's tables. `bundled` has a folder of CSV grids for each date from which they hold."""

    grids: Mapping[str, Grid]
    bundled: Path
    review: Callable[["Tariff"], Iterator[Finding]]

    def describe(self, address: Address) -> str:
        table, row, column = address
        grid = self.grids[table]
        return f"{grid.title}: {grid.rows[row]}, {grid.column(column).label}"


LAYOUTS = Registry[Layout]()


@dataclass(frozen=True)
class Tariff:
    layout: Layout
    cells: Mapping[Address, Decimal]
    region: Region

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

    def clause(self, table: str) -> str:
        return self.layout.grids[table].clause

    def rows(self, table: str) -> list[str]:
        return list(self.layout.grids[table].rows)
