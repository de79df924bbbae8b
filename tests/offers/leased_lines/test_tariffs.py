import re
from decimal import Decimal

import pytest

from tests.support.shared import shared_file
from trunkline.offers.leased_lines.tariffs.prices import MONTHLY_GRIDS


@pytest.mark.parametrize("grid", MONTHLY_GRIDS, ids=lambda grid: grid.key)
def test_distance_classes_meet_at_60_and_300_km(tariff, grid):
    for row in grid.rows:
        cell = {column.key: tariff.value(grid.key, row, column.key) for column in grid.columns}
        assert 60 * cell["near_per_km"] == cell["middle_fixed"] + 60 * cell["middle_per_km"], row
        middle = cell["middle_fixed"] + 300 * cell["middle_per_km"]
        assert middle == cell["far_fixed"] + 300 * cell["far_per_km"], row


def test_the_monthly_tables_are_the_rows_of_the_offer(tariff):
    figure = re.compile(r"[\d.]+,\d\d")
    text = shared_file("offers/leased-lines.it.txt").read_text()
    rows = (line.split("\t")[1:] for line in text.splitlines())
    printed = {
        tuple(Decimal(cell.replace(".", "").replace(",", ".")) for cell in cells)
        for cells in rows
        if len(cells) >= 6 and all(map(figure.fullmatch, cells))
    }
    bundled = {
        tuple(tariff.value(grid.key, row, column.key) for column in grid.columns)
        for grid in MONTHLY_GRIDS
        for row in grid.rows
    }
    assert bundled == printed
