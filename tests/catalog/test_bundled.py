import pytest

from trunkline.accounts.offers import OFFERS
from trunkline.catalog.bundled import read_grids
from trunkline.catalog.review import review
from trunkline.catalog.tariff import LAYOUTS, Tariff


@pytest.mark.parametrize("offer", list(OFFERS), ids=lambda offer: offer.key)
def test_bundled_figures_fill_the_tables_exactly_and_pass_review(offer):
    layout = LAYOUTS[offer.key]
    folders = list(layout.bundled.glob("????-??-??"))
    assert folders
    for folder in folders:
        tariff = Tariff(layout, dict(read_grids(layout, folder)), offer.region)
        assert set(tariff.cells) == {
            cell for grid in layout.grids.values() for cell in grid.addresses()
        }
        assert list(review(tariff)) == []
