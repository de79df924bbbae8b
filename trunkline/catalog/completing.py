"""Giving existing price lists the rows, columns and tables that a later release adds."""

from datetime import date

from trunkline.accounts.audit.recording import Kind, audit
from trunkline.catalog import queries
from trunkline.catalog.folders import bundled_figures
from trunkline.catalog.merging import Cells, lacking
from trunkline.catalog.models import AddedFigure, BundledVersion, Cell, PriceList
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock


def complete_price_lists(offer_key: str) -> None:
    """Oldest first, since a copy follows its source."""
    versions = BundledVersion.objects.filter(offer_key=offer_key)
    folder_dates = dict(versions.values_list("price_list", "dated"))
    queries.forget_figures()
    for price_list in PriceList.objects.filter(offer_key=offer_key).order_by("pk"):
        lock(price_list)
        held = queries.tariff_of(price_list).cells
        offered = _offered(price_list, held, folder_dates.get(price_list.pk))
        if added := lacking(price_list.layout, held, offered):
            _add(price_list, added)


def _offered(price_list: PriceList, held: Cells, folder_date: date | None) -> Cells:
    """A copy gets what its source has. If it is published, that is at the figure of its own day."""
    layout, source = price_list.layout, price_list.copied_from
    if folder_date or source is None:
        return bundled_figures(layout, folder_date or price_list.valid_from or price_list.today)
    inherited = queries.tariff_of(source).cells
    if price_list.valid_from is None:
        return inherited
    bundled, tables = bundled_figures(layout, price_list.valid_from), {a[0] for a in held}
    new_tables = {address: value for address, value in bundled.items() if address[0] not in tables}
    return {address: bundled.get(address, old) for address, old in inherited.items()} | new_tables


def _add(price_list: PriceList, figures: Cells) -> None:
    rows = [
        {"price_list": price_list, "table": table, "row": row, "column": column, "value": value}
        for (table, row, column), value in figures.items()
    ]
    if price_list.is_draft:
        Cell.objects.bulk_create(Cell(**row) for row in rows)
    else:
        AddedFigure.objects.bulk_create(AddedFigure(**row) for row in rows)
        queries.forget_figures()
    sentence = Phrase("Figures added by an upgrade: {count}.", count=len(rows))
    audit(None, Kind.RECORD, sentence, price_list)
