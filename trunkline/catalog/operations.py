from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity import events
from trunkline.catalog import queries
from trunkline.catalog.catching_up import catch_up
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.models import Cell, PriceList
from trunkline.catalog.tariff import LAYOUTS, Grid
from trunkline.core import formatting
from trunkline.core.errors import InvalidFields, InvalidInput, WrongState
from trunkline.core.phrases import Phrase
from trunkline.core.plausible_days import days_ahead
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock

# Figures by row and column.
Figures = Mapping[str, Mapping[str, Decimal]]


@transaction.atomic
def copy_to_draft(
    *, actor: Actor, price_list: PriceList, name: str, provider: Provider | None = None
) -> PriceList:
    """With a `provider`, the draft is that provider's own. So is any copy of such a list."""
    authorize(actor, Permission.ADMINISTER, price_list)
    if price_list.is_draft:
        raise WrongState(_("Only a published price list can be copied."))
    require_grids(price_list.offer_key)
    provider = provider or price_list.provider
    if provider and price_list.provider_id not in (None, provider.pk):
        message = _("This list is another provider's own. Copy the offer's list instead.")
        raise InvalidInput(message, field="provider")
    draft = PriceList(
        offer_key=price_list.offer_key, provider=provider, name=name, copied_from=price_list
    )
    draft.save_as(author(actor))
    # The draft's own history names its source, so only later edits get a row for each cell.
    Cell.objects.bulk_create(
        Cell(price_list=draft, table=table, row=row, column=column, value=value)
        for (table, row, column), value in queries.tariff_of(price_list).cells.items()
    )
    return draft


@transaction.atomic
def set_figures(*, actor: Actor, price_list: PriceList, grid: Grid, figures: Figures) -> None:
    """Change cells of one table, all or none. Cells that are left out stay as they are."""
    _open_draft(actor, price_list)
    wanted = {(row, column): v for row, cells in figures.items() for column, v in cells.items()}
    problems = {
        f"{row}.{column}": problem
        for (row, column), value in wanted.items()
        if (problem := problem_with(grid, row, column, value))
    }
    if problems:
        raise InvalidFields(problems)
    existing = {price_list.layout.current(cell.address): cell for cell in price_list.cells.all()}
    for (row, column), value in wanted.items():
        blank = Cell(price_list=price_list, table=grid.key, row=row, column=column)
        cell = existing.get((grid.key, row, column), blank)
        if cell.value != value:
            cell.value = value
            cell.save_as(author(actor))


@transaction.atomic
def publish(*, actor: Actor, price_list: PriceList, valid_from: date) -> None:
    _open_draft(actor, price_list)
    if valid_from < price_list.today:
        message = _("Choose today or later: orders already placed keep their prices.")
        raise InvalidInput(message, field="valid_from")
    if valid_from < (earliest := queries.earliest_start(price_list)):
        message = _("The offer's customers must have notice. Choose a day from %(day)s on.")
        raise InvalidInput(message % {"day": formatting.day(earliest)}, field="valid_from")
    require_within(valid_from, days_ahead(price_list.today), "valid_from")
    catch_up(actor, price_list, valid_from)
    if blocking := [found.message for found in queries.findings(price_list) if found.is_blocking]:
        raise InvalidInput(" ".join(blocking))
    if same_day := queries.series_of(price_list).filter(valid_from=valid_from).first():
        price_list.place_on_its_day = same_day.place_on_its_day + 1
    price_list.status, price_list.valid_from = PriceList.Status.PUBLISHED, valid_from
    price_list.save_as(author(actor))
    events.publish(PriceListPublished(price_list_id=price_list.pk))


@transaction.atomic
def discard(*, actor: Actor, price_list: PriceList) -> None:
    _open_draft(actor, price_list)
    cells = price_list.cells.all()
    # A plain delete would write a history row for each of a thousand cells.
    cells._raw_delete(cells.db)
    price_list._history_user = author(actor)
    price_list.delete()


def require_grids(offer_key: str) -> None:
    if LAYOUTS[offer_key].page_of_version:
        raise WrongState(_("This is an offer of your own. Change its tables under Own offers."))


def _open_draft(actor: Actor, price_list: PriceList) -> None:
    authorize(actor, Permission.ADMINISTER, price_list)
    lock(price_list)
    if not price_list.is_draft:
        raise WrongState(_("A published price list never changes. Copy it to a draft."))


def problem_with(grid: Grid, row: str, column: str, value: Decimal) -> str:
    if (grid.key, row, column) not in set(grid.addresses()):
        return _("This table has no such cell.")
    places, largest = grid.column(column).places, grid.column(column).largest
    if not 0 <= value <= largest:
        return _("Give a figure from zero to %(largest)s.") % {
            "largest": formatting.number(largest)
        }
    if value != round(value, places):
        if not places:
            return _("Give a whole number.")
        return str(Phrase("Give at most {count} {count:decimal|decimals}.", count=places))
    return ""
