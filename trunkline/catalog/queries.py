from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from trunkline.accounts.branding.queries import sellers_to
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.models import AddedFigure, Cell, ClosingDay, PriceList
from trunkline.catalog.review import review
from trunkline.catalog.tariff import LAYOUTS, Address, Finding, Tariff
from trunkline.core import clock, formatting
from trunkline.core.errors import NotOffered
from trunkline.core.money import round_half_up
from trunkline.core.periods import add_months
from trunkline.core.remembering import remembered


def published(offer_key: str, provider_id: int | None = None) -> QuerySet[PriceList]:
    """The latest first. For a provider: its own lists, and the offer's from before those."""
    lists = PriceList.objects.filter(offer_key=offer_key, status=PriceList.Status.PUBLISHED)
    if provider_id is None:
        return lists.filter(provider=None)
    own_by_then = lists.filter(provider=provider_id, valid_from__lte=OuterRef("valid_from"))
    return lists.filter(Q(provider=provider_id) | (Q(provider=None) & ~Exists(own_by_then)))


def in_force_for(user: Any) -> set[int]:
    """The ids of those that hold today for a provider that the user works for or buys from."""
    sellers: list[Any] = [each.pk for each in sellers_to(user)] or [None]
    lists = PriceList.objects.filter(status=PriceList.Status.PUBLISHED).only(
        "offer_key", "provider", "valid_from"
    )
    holding: dict[tuple[str, int | None], PriceList] = {}
    for each in lists.filter(offer_key__in=OFFERS.keys()):
        if each.valid_from and each.valid_from <= each.today:
            holding.setdefault((each.offer_key, each.provider_id), each)
    found = (
        holding.get((offer, seller)) or holding.get((offer, None))
        for offer in {offer for offer, _provider in holding}
        for seller in sellers
    )
    return {each.pk for each in found if each}


def series_of(price_list: PriceList) -> QuerySet[PriceList]:
    """The published versions among which this one stands, or will."""
    return published(price_list.offer_key, price_list.provider_id)


def agreements_on(price_list: PriceList, day: date) -> QuerySet[Agreement]:
    """Those that have not ended, and for which it is the list if it holds from that day."""
    agreements = Agreement.objects.filter(offer_key=price_list.offer_key)
    agreements = agreements.exclude(ends_on__lt=price_list.today)
    if price_list.provider_id:
        return agreements.filter(provider=price_list.provider_id)
    providers_own = PriceList.objects.filter(
        offer_key=price_list.offer_key, provider__isnull=False, valid_from__lte=day
    )
    return agreements.exclude(provider__in=providers_own.values("provider"))


def bundled_drafts(user: User) -> QuerySet[PriceList]:
    """New prices that came with an upgrade, and wait for an admin."""
    drafts = PriceList.visible_to(user).filter(status=PriceList.Status.DRAFT)
    return drafts.filter(bundled_version__isnull=False)


@remembered
def price_list_on(offer_key: str, day: date, provider_id: int | None = None) -> PriceList:
    """The version in force on that day. Of two from the same date, the later one replaces."""
    price_list = published(offer_key, provider_id).filter(valid_from__lte=day).first()
    if price_list is None:
        facts = {"offer": OFFERS[offer_key].name, "day": formatting.day(day)}
        raise NotOffered(_("%(offer)s has no price list for %(day)s.") % facts)
    return price_list


def price_list_for(agreement: Agreement, day: date | None = None) -> PriceList:
    """Its provider's own list or else the offer's, by default today.

    An own offer was often sold before it was entered, and no version can be added for that time.
    So once its first version is in force, it also stands for the days before it.
    """
    offer, day = agreement.offer, day or agreement.today
    try:
        return price_list_on(offer.key, day, agreement.provider_id)
    except NotOffered:
        in_force = published(offer.key).filter(valid_from__lte=clock.today(offer.region.zone))
        earliest = in_force.values_list("valid_from", flat=True).last() if offer.is_own else None
        if earliest is None:
            raise
        return price_list_on(offer.key, earliest, agreement.provider_id)


def tariff_today(agreement: Agreement) -> Tariff:
    return tariff_of(price_list_for(agreement))


def tariffs_by_day(offer_key: str, provider_id: int | None = None) -> Callable[[date], Tariff]:
    """For asking about many days: each version is read once."""
    series = published(offer_key, provider_id)
    versions = [(each.valid_from or date.min, tariff_of(each)) for each in series]

    def tariff_on(day: date) -> Tariff:
        in_force = next((tariff for first_day, tariff in versions if first_day <= day), None)
        return in_force or tariff_of(price_list_on(offer_key, day))

    return tariff_on


def earliest_start(draft: PriceList) -> date:
    """Today, unless the offer has customers and owes them a notice."""
    today = draft.today
    if not agreements_on(draft, today).exists():
        return today
    in_force = tariff_of(price_list_on(draft.offer_key, today, draft.provider_id))
    return add_months(today, draft.layout.months_of_notice(in_force))


@remembered
@remembered
def tariff_of(price_list: PriceList, *, as_of: datetime | None = None) -> Tariff:
    """With the closing days known at `as_of`, so that later ones leave settled figures alone."""
    read = _read_cells if price_list.is_draft else _read_published_cells
    closing_days: Any = SimpleLazyObject(lambda: _closing_days(price_list.offer_key, as_of))
    region = replace(price_list.offer.region, closing_days=closing_days)
    cells = read(price_list.offer_key, price_list.uid)
    return Tariff(price_list.layout, cells, region, price_list_id=price_list.pk)


def _closing_days(offer_key: str, as_of: datetime | None) -> frozenset[date]:
    edits = ClosingDay.history.filter(offer_key=offer_key).order_by("history_id")
    known = edits.filter(history_date__lte=as_of) if as_of else edits
    latest = {pk: rest for pk, *rest in known.values_list("id", "day", "is_observed")}
    return frozenset(day for day, is_observed in latest.values() if is_observed)


def _read_cells(offer_key: str, uid: UUID) -> Mapping[Address, Decimal]:
    fields = ("table", "row", "column", "value")
    own = Cell.objects.filter(price_list__uid=uid).values_list(*fields)
    added = AddedFigure.objects.filter(price_list__uid=uid).values_list(*fields)
    return LAYOUTS[offer_key].in_place(
        ((table, row, column), value) for table, row, column, value in own.union(added, all=True)
    )


_read_published_cells = lru_cache(maxsize=64)(_read_cells)


def forget_figures() -> None:
    """For when an upgrade adds figures to published lists. Other processes start after that."""
    _read_published_cells.cache_clear()


@dataclass(frozen=True)
class CellChange:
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


def changes(price_list: PriceList) -> list[CellChange]:
    """How a version differs from the one it was copied from, and who last touched each cell."""
    if price_list.copied_from is None:
        return []
    old, new = tariff_of(price_list.copied_from), tariff_of(price_list)
    edits = Cell.history.filter(price_list=price_list).select_related("history_user")
    last_edit = {
        price_list.layout.current((edit.table, edit.row, edit.column)): edit
        for edit in edits.order_by("history_id")
    }
    return [
        CellChange(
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


def additions(price_list: PriceList) -> list[CellChange]:
    """The figures that upgrades have added to a published version."""
    layout, tariff = price_list.layout, tariff_of(price_list)
    return [
        CellChange(at[0], layout.describe(at), None, tariff.value(*at), None, added.added_at)
        for added in price_list.added_figures.order_by("pk")
        if tariff.has(*(at := layout.current((added.table, added.row, added.column))))
    ]


def findings(price_list: PriceList) -> list[Finding]:
    found = list(review(tariff_of(price_list)))
    latest = series_of(price_list).first()
    if not (price_list.is_draft and latest) or latest.pk == price_list.copied_from_id:
        return found
    known = known_to(price_list)
    if known and comes_after(latest, known):
        message = _(
            "This draft was not copied from the latest version, “%(name)s”. Published from %(day)s"
            " or later, it takes over that version's changes, except where it has its own."
        )
        if latest.valid_from and latest.valid_from > price_list.today:
            message += " " + _("Published from an earlier day, it holds only until then.")
    else:
        message = _(
            "This draft was not copied from the latest version, “%(name)s”."
            " Neither has the other's changes."
        )
    facts = {"name": latest, "day": formatting.day(latest.valid_from or price_list.today)}
    return [*found, Finding("", message % facts, is_blocking=False)]


def known_to(draft: PriceList) -> PriceList | None:
    """Its source or, if an admin chose to go back to that, the version in force as they did."""
    source, made = draft.copied_from, draft.history.order_by("history_id").first()
    if source is None or made is None:
        return source
    by_then = PriceList.history.filter(
        status=PriceList.Status.PUBLISHED, history_id__lt=made.history_id
    )
    day = made.history_date.astimezone(draft.offer.region.zone).date()
    versions = series_of(draft).filter(pk__in=by_then.values("id"), valid_from__lte=day)
    in_force = versions.first()
    return in_force if in_force and comes_after(in_force, source) else source


def comes_after(version: PriceList, other: PriceList) -> bool:
    first, second = (
        (each.valid_from or date.max, each.place_on_its_day, each.pk) for each in (other, version)
    )
    return first < second
