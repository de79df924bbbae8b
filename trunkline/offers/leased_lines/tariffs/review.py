"""Checks on a draft price list, to catch slips before it is published."""

from collections.abc import Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from trunkline.catalog.tariff import Finding, Tariff
from trunkline.core import formatting
from trunkline.offers.leased_lines.tariffs.prices import MONTHLY_GRIDS
from trunkline.offers.leased_lines.tariffs.service_levels import PENALTY_GRIDS

_RISING = [
    ("distance_classes", "up_to_km"),
    ("delivery_by_sites", "up_to"),
    ("takeover", "more_than"),
    *((grid.key, "up_to") for grid in PENALTY_GRIDS),
]


def review(tariff: Tariff) -> Iterator[Finding]:
    for table, column in _RISING:
        rows = [row for row in tariff.rows(table) if tariff.has(table, row, column)]
        if any(a >= b for a, b in pairwise(tariff.value(table, row, column) for row in rows)):
            message = _("%(table)s: each limit must be higher than the one before.")
            yield Finding(table, message % {"table": tariff.layout.grids[table].title}, True)
    for row, label in tariff.layout.grids["hours"].rows.items():
        if not tariff.value("hours", row, "opens") < tariff.value("hours", row, "closes") <= 24:
            message = _("%(row)s: the hours must end after they begin, and by 24.")
            yield Finding("hours", message % {"row": label}, True)
    yield from _steps_between_classes(tariff)


def _steps_between_classes(tariff: Tariff) -> Iterator[Finding]:
    """In the published offer, both formulas give one price where two distance classes meet."""
    for grid in MONTHLY_GRIDS:
        for row, label in grid.rows.items():
            cell = {column.key: tariff.value(grid.key, row, column.key) for column in grid.columns}
            for lower, upper in (("near", "middle"), ("middle", "far")):
                km = tariff.count("distance_classes", lower, "up_to_km")
                below = cell.get(f"{lower}_fixed", 0) + km * cell[f"{lower}_per_km"]
                above = cell[f"{upper}_fixed"] + km * cell[f"{upper}_per_km"]
                if below != above:
                    message = _("%(row)s (%(table)s): at %(km)s km, %(below)s jumps to %(above)s.")
                    facts = {"below": formatting.number(below), "above": formatting.number(above)}
                    yield Finding(
                        grid.key,
                        message % {"row": label, "table": grid.title, "km": km, **facts},
                        False,
                    )
