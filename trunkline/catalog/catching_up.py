"""A draft takes over what was published beside it, so that publishing it undoes nothing."""

from datetime import date

from trunkline.accounts.access import Actor, author
from trunkline.catalog import queries
from trunkline.catalog.merging import Cells, with_edits
from trunkline.catalog.models import Cell, PriceList


def catch_up(actor: Actor, draft: PriceList, valid_from: date) -> None:
    """Make a locked draft a copy of the version that it will replace, with its own edits."""
    replaced = queries.series_of(draft).filter(valid_from__lte=valid_from).first()
    known = queries.known_to(draft)
    if replaced and known and queries.comes_after(replaced, known):
        new, old, edited = (queries.tariff_of(each).cells for each in (replaced, known, draft))
        _hold(actor, draft, with_edits(draft.layout, new, old=old, edited=edited))
        draft.copied_from = replaced


def _hold(actor: Actor, draft: PriceList, figures: Cells) -> None:
    cells = {draft.layout.current(cell.address): cell for cell in draft.cells.all()}
    for address in cells.keys() - figures.keys():
        cells[address]._history_user = author(actor)
        cells[address].delete()
    for (table, row, column), value in figures.items():
        blank = Cell(price_list=draft, table=table, row=row, column=column)
        cell = cells.get((table, row, column), blank)
        if cell.value != value:
            cell.value = value
            cell.save_as(author(actor))
