"""The offer's tables. Their figures are the CSV files in the dated folders beside this."""

from pathlib import Path

from trunkline.catalog.tariff import Layout
from trunkline.offers.leased_lines.tariffs import extras, prices, service_levels
from trunkline.offers.leased_lines.tariffs.review import review

LAYOUT = Layout(
    grids={grid.key: grid for grid in (*prices.GRIDS, *extras.GRIDS, *service_levels.GRIDS)},
    bundled=Path(__file__).parent,
    review=review,
)
