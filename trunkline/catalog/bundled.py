"""Installing the price lists that ship with each offer, in a new home and after an upgrade."""

import hashlib
from collections import defaultdict
from contextlib import suppress
from datetime import date

from django.db import transaction
from django.db.models import Count

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.offers import OFFERS
from trunkline.activity.events import without_celery
from trunkline.activity.mail import tell_admins
from trunkline.catalog import operations, queries
from trunkline.catalog.completing import complete_price_lists
from trunkline.catalog.folders import bundled_dates, bundled_figures, digest_of
from trunkline.catalog.folders import read_grids as read_grids
from trunkline.catalog.merging import Cells, with_edits
from trunkline.catalog.models import BUNDLED_NAME, BundleCheck, BundledVersion, Cell, PriceList
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase


def offers_without_prices() -> list[str]:
    priced = set(PriceList.objects.values_list("offer_key", flat=True))
    return [key for key in OFFERS.in_code() if key not in priced]


def install_bundled_price_lists() -> None:
    """It runs before every command, so with nothing new it only reads, in two queries."""
    checked = dict(BundleCheck.objects.values_list("offer_key", "fingerprint"))
    stale = [key for key, now in _fingerprints().items() if checked.get(key) != now]
    if not stale:
        return
    try:
        with transaction.atomic(), without_celery():
            for offer_key in stale:
                _install(offer_key)
            for offer_key, fingerprint in _fingerprints().items():
                BundleCheck(offer_key=offer_key, fingerprint=fingerprint).save()
    finally:
        queries.forget_figures()


def _fingerprints() -> dict[str, str]:
    """Of each offer's bundle, and of the lists that do not have as many cells as its tables."""
    sizes = defaultdict[str, list[tuple[int, int]]](list)
    lists = PriceList.objects.annotate(size=Count("cells")).order_by("pk")
    for offer_key, pk, size in lists.values_list("offer_key", "pk", "size"):
        sizes[offer_key].append((pk, size))
    fingerprints = {}
    for offer in OFFERS.in_code().values():
        layout = LAYOUTS[offer.key]
        whole = sum(1 for _address in layout.addresses())
        odd = [(pk, size) for pk, size in sizes[offer.key] if size != whole]
        state = digest_of(layout), bool(sizes[offer.key]), odd
        fingerprints[offer.key] = hashlib.sha256(repr(state).encode()).hexdigest()
    return fingerprints


def _install(offer_key: str) -> None:
    layout, versions = LAYOUTS[offer_key], BundledVersion.objects.filter(offer_key=offer_key)
    is_new = offer_key in offers_without_prices()
    if is_new:
        versions.delete()
    elif not versions.exists():
        _recognise_installed(offer_key)
    complete_price_lists(offer_key)
    for version in versions.all():
        version.figures = {**bundled_figures(layout, version.dated), **version.figures}
        version.save()
    dates, is_unused = bundled_dates(layout), is_new or _is_unused(offer_key)
    for day in dates:
        figures, known = bundled_figures(layout, day), versions.filter(dated=day).last()
        is_latest = not versions.filter(dated__gt=day).exists()
        is_corrected = known and day == dates[-1] and figures.items() - known.figures.items()
        if known is None and is_unused:
            _record(offer_key, day, figures, _publish_as_it_is(offer_key, day, figures))
        elif (known is None and is_latest) or is_corrected:
            _propose(offer_key, day, figures)


def _recognise_installed(offer_key: str) -> None:
    """The first release kept no record. Its lists are known by their name, and have no author."""
    by_hand = PriceList.history.exclude(history_user=None).values("id")
    lists = PriceList.objects.filter(offer_key=offer_key).exclude(pk__in=by_hand)
    for each in lists.order_by("pk"):
        if each.valid_from and each.name == _name_for(each.valid_from):
            _record(offer_key, each.valid_from, queries.tariff_of(each).cells, each)


def _is_unused(offer_key: str) -> bool:
    """Nobody has an agreement on the offer, or has worked on its prices."""
    by_hand = PriceList.history.filter(offer_key=offer_key).exclude(history_user=None)
    return not (Agreement.objects.filter(offer_key=offer_key).exists() or by_hand.exists())


def _publish_as_it_is(offer_key: str, day: date, figures: Cells) -> PriceList:
    before = queries.published(offer_key).filter(valid_from__lte=day).first()
    price_list = _draft(offer_key, day, figures, before)
    price_list.status, price_list.valid_from = PriceList.Status.PUBLISHED, day
    price_list.save()
    return price_list


def _propose(offer_key: str, day: date, figures: Cells) -> None:
    """Make a draft that keeps the admins' figures. Publish it if that can surprise nobody."""
    latest = queries.published(offer_key).first()
    held = queries.tariff_of(latest).cells if latest else {}
    # Figures that an admin kept by discarding a bundled draft count as their own.
    versions = BundledVersion.objects.filter(offer_key=offer_key)
    settled = versions.exclude(price_list__status=PriceList.Status.DRAFT).last()
    old = settled.figures if settled else {}
    merged = with_edits(LAYOUTS[offer_key], figures, old=old, edited=held)
    if merged == held:
        _record(offer_key, day, figures, None)
        return
    drafts = PriceList.objects.filter(
        offer_key=offer_key, provider=None, status=PriceList.Status.DRAFT
    )
    overrides_nothing = held.items() <= old.items() and not drafts.exists()
    draft = _draft(offer_key, day, merged, latest)
    _record(offer_key, day, figures, draft)
    if overrides_nothing and day > max(draft.today, (latest and latest.valid_from) or date.min):
        # It is refused, for one, if it is too late for the notice that customers are owed.
        with suppress(Refusal):
            operations.publish(actor=SYSTEM, price_list=draft, valid_from=day)
    tell_admins(_news_of(draft, day), draft.get_absolute_url())


def _news_of(price_list: PriceList, day: date) -> Phrase:
    if price_list.is_draft:
        return Phrase(
            "{offer}: new prices came with an upgrade. They wait in a draft that keeps your own"
            " figures, for you to publish or discard.",
            offer=price_list.offer.name,
        )
    return Phrase(
        "{offer}: new prices came with an upgrade. They are in force from {day}.",
        offer=price_list.offer.name,
        day=day,
    )


def _draft(offer_key: str, day: date, figures: Cells, source: PriceList | None) -> PriceList:
    draft = PriceList.objects.create(offer_key=offer_key, name=_name_for(day), copied_from=source)
    Cell.objects.bulk_create(
        Cell(price_list=draft, table=table, row=row, column=column, value=value)
        for (table, row, column), value in figures.items()
    )
    return draft


def _record(offer_key: str, day: date, figures: Cells, price_list: PriceList | None) -> None:
    version = BundledVersion(offer_key=offer_key, dated=day, price_list=price_list)
    version.figures = figures
    version.save()


def _name_for(day: date) -> str:
    return BUNDLED_NAME % {"month": f"{day:%Y-%m}"}
