from collections.abc import Iterator

from django.utils.translation import gettext as _

from trunkline.catalog.tariff import Finding, Tariff
from trunkline.core import formatting
from trunkline.offers.leased_lines.tariffs.prices import MONTHLY_GRIDS


def review(tariff: Tariff) -> Iterator[Finding]:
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
