"""The price lists that ship with each offer."""

import csv
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.db import transaction

from trunkline.accounts.offers import OFFERS
from trunkline.catalog.models import BUNDLED_NAME, Cell, PriceList
from trunkline.catalog.tariff import LAYOUTS, Address, Layout


def read_grids(layout: Layout, folder: Path) -> Iterator[tuple[Address, Decimal]]:
    """A folder need hold only the tables that changed on its date."""
    for key in layout.grids:
        versions = layout.bundled.glob(f"????-??-??/{key}.csv")
        with max(each for each in versions if each.parent <= folder).open(
            encoding="utf-8", newline=""
        ) as file:
            for cells in csv.DictReader(file):
                row = cells.pop("row")
                for column, value in cells.items():
                    if value:
                        yield (key, row, column), Decimal(value)


def offers_without_prices() -> list[str]:
    priced = set(PriceList.objects.values_list("offer_key", flat=True))
    return [offer.key for offer in OFFERS if offer.key not in priced]


@transaction.atomic
def install_bundled_price_lists() -> None:
    """For each offer that has no price list yet."""
    for offer_key in offers_without_prices():
        layout, previous = LAYOUTS[offer_key], None
        for folder in sorted(layout.bundled.glob("????-??-??")):
            valid_from = date.fromisoformat(folder.name)
            price_list = PriceList.objects.create(
                offer_key=offer_key,
                name=BUNDLED_NAME % {"month": f"{valid_from:%Y-%m}"},
                valid_from=valid_from,
                copied_from=previous,
            )
            Cell.objects.bulk_create(
                Cell(price_list=price_list, table=table, row=row, column=column, value=value)
                for (table, row, column), value in read_grids(layout, folder)
            )
            price_list.status = PriceList.Status.PUBLISHED
            price_list.save()
            previous = price_list
