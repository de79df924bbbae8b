"""The offer's tables. Their figures are the CSV files in the dated folders beside this."""

from pathlib import Path

from trunkline.catalog.tariff import Layout
from trunkline.offers.fibre.tariffs import prices, service_levels

LAYOUT = Layout(
    grids={grid.key: grid for grid in (*prices.GRIDS, *service_levels.GRIDS)},
    bundled=Path(__file__).parent,
    months_of_notice=lambda tariff: tariff.limit("terms_notice_months"),
)
