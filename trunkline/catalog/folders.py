"""Reading an offer's bundled figures: a folder of CSV grids for each date. No database here."""

import csv
import hashlib
from collections.abc import Iterator
from datetime import date
from decimal import Decimal, InvalidOperation
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from trunkline.catalog.tariff import Address, Grid, Layout

_DATED = "????-??-??"


def bundled_dates(layout: Layout) -> list[date]:
    return sorted(date.fromisoformat(folder.name) for folder in layout.bundled.glob(_DATED))


def bundled_figures(layout: Layout, day: date) -> dict[Address, Decimal]:
    """The figures of that day that the layout has a place for."""
    return layout.in_place(read_grids(layout, layout.bundled / day.isoformat()))


def read_grids(layout: Layout, folder: Path) -> Iterator[tuple[Address, Decimal]]:
    """A folder need hold only the tables that changed on its date.

    A table, row or column that only later folders have is read from the first of them, but a
    band is not, and an empty cell stays empty.
    """
    for grid in layout.grids.values():
        files = sorted(layout.bundled.glob(f"{_DATED}/{grid.key}.csv"))
        so_far = [file for file in files if file.parent <= folder]
        cells: dict[Address, Decimal | None] = {}
        for file in [*so_far[-1:], *files[len(so_far) :]]:
            bands = {row for _table, row, _column in cells} if grid.limits else set()
            for address, value in _read(grid, file):
                if not bands or address[1] in bands:
                    cells.setdefault(address, value)
        yield from ((address, value) for address, value in cells.items() if value is not None)


def _read(grid: Grid, path: Path) -> Iterator[tuple[Address, Decimal | None]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = csv.DictReader(file)
        for cells in lines:
            try:
                row = cells.pop("row")
                for column, value in cells.items():
                    yield (grid.key, row, column), Decimal(value) if value else None
            except (InvalidOperation, KeyError, ValueError):
                raise ImproperlyConfigured(
                    f"{path}, line {lines.line_num}: expected a key under `row`, and a number or"
                    " nothing under each other heading."
                ) from None


def digest_of(layout: Layout) -> str:
    """It changes whenever the tables' shape or their bundled figures do."""
    digest = hashlib.sha256(repr((list(layout.addresses()), layout.renamed)).encode())
    for file in sorted(layout.bundled.glob(f"{_DATED}/*.csv")):
        digest.update(f"{file.parent.name}/{file.name}".encode() + file.read_bytes())
    return digest.hexdigest()
