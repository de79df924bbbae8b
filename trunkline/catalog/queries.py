from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from uuid import UUID

from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.models import Cell, PriceList
from trunkline.catalog.tariff import Address, Finding, Tariff
from trunkline.core import formatting
from trunkline.core.errors import NotOffered
from trunkline.core.money import round_half_up


def price_list_on(offer_key: str, day: date) -> PriceList:
    """The version in force on that day. Of two from the same date, the later one replaces."""
    published = PriceList.objects.filter(offer_key=offer_key, status=PriceList.Status.PUBLISHED)
    price_list = published.filter(valid_from__lte=day).first()
    if price_list is None:
        facts = {"offer": OFFERS[offer_key].name, "day": formatting.day(day)}
        raise NotOffered(_("%(offer)s has no price list for %(day)s.") % facts)
    return price_list


def tariff_of(price_list: PriceList) -> Tariff:
    read = _read_cells if price_list.is_draft else _read_published_cells
    return Tariff(price_list.layout, read(price_list.uid), price_list.offer.region)


def _read_cells(uid: UUID) -> Mapping[Address, Decimal]:
    cells = Cell.objects.filter(price_list__uid=uid).values_list("table", "row", "column", "value")
    return {(table, row, column): value for table, row, column, value in cells}


_read_published_cells = lru_cache(maxsize=64)(_read_cells)


@dataclass(frozen=True)
class Change:
    table: str
    place: str
    old: Decimal | None
    new: Decimal | None
    author: User | None
    at: datetime | None

    @property
    def percent(self) -> Decimal | None:
        if not self.old or self.new is None:
            return None
        return round_half_up((self.new - self.old) * 100 / self.old, 1)


def changes(price_list: PriceList) -> list[Change]:
    """How a version differs from the one it was copied from, and who last touched each cell."""
    if price_list.copied_from is None:
        return []
    old, new = tariff_of(price_list.copied_from), tariff_of(price_list)
    edits = Cell.history.filter(price_list=price_list).select_related("history_user")
    last_edit = {(e.table, e.row, e.column): e for e in edits.order_by("history_id")}
    return [
        Change(
            table=grid.key,
            place=price_list.layout.describe(address),
            old=old.value(*address) if old.has(*address) else None,
            new=new.value(*address) if new.has(*address) else None,
            author=getattr(last_edit.get(address), "history_user", None),
            at=getattr(last_edit.get(address), "history_date", None),
        )
        for grid in price_list.layout.grids.values()
        for address in grid.addresses()
        if old.cells.get(address) != new.cells.get(address)
    ]


def findings(price_list: PriceList) -> list[Finding]:
    return list(price_list.layout.review(tariff_of(price_list)))
