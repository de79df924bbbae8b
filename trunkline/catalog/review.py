"""Checks on a draft price list, to catch slips before it is published."""

from collections.abc import Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from trunkline.catalog.tariff import HOURS, Finding, Grid, Tariff


def review(tariff: Tariff) -> Iterator[Finding]:
    for grid in tariff.layout.grids.values():
        if grid.limits and not _limits_rise(grid, tariff):
            message = _("%(table)s: each limit must be higher than the one before.")
            yield Finding(grid.key, message % {"table": grid.title}, is_blocking=True)
        if grid.limits and not _bands_are_whole(grid, tariff):
            message = _("%(table)s: give all the figures of a band, or none.")
            yield Finding(grid.key, message % {"table": grid.title}, is_blocking=True)
        for row, label in grid.rows.items() if grid.key == HOURS else ():
            if not tariff.value(HOURS, row, "opens") < tariff.value(HOURS, row, "closes") <= 24:
                message = _("%(row)s: the hours must end after they begin, and by 24.")
                yield Finding(HOURS, message % {"row": label}, is_blocking=True)
    yield from tariff.layout.review(tariff)


def _limits_rise(grid: Grid, tariff: Tariff) -> bool:
    rows = [row for row in grid.rows if tariff.has(grid.key, row, grid.limits)]
    return all(a < b for a, b in pairwise(tariff.value(grid.key, row, grid.limits) for row in rows))


def _bands_are_whole(grid: Grid, tariff: Tariff) -> bool:
    """The last band needs no limit."""
    *bands, last = tariff.rows(grid.key)
    return all(
        tariff.has(table, row, column)
        for table, row, column in grid.addresses()
        if row in bands or (row == last and column != grid.limits)
    )
