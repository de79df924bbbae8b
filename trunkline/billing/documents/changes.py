"""Why an invoice differs from the one before it. The reasons add up to the difference."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from django.core.cache import cache
from django.db import models
from django.db.models import Exists, OuterRef, Subquery, Sum
from django.utils.translation import gettext_lazy as _

from trunkline.billing.charges.models import Stream
from trunkline.billing.documents.models import Document, Line
from trunkline.core.money import ZERO, total

ITEMS_NAMED = 10
# Documents never change, so what is found of long ones is kept.
MOST_LINES_COMPARED_AT_EACH_VIEW, SECONDS_KEPT = 4000, 40 * 24 * 3600


class ChangeReason(models.TextChoices):
    NEW = "new", _("Fees that were not on the last invoice")
    ENDED = "ended", _("Fees that are no longer billed")
    PRICE = "price", _("Fees that have changed")
    DAYS = "days", _("The same fees, for more or fewer days")
    ONE_OFF = "one_off", _("One-off and yearly charges")
    USAGE = "usage", _("Usage")
    DISCOUNTS = "discounts", _("Discounts and minimum spend")
    CORRECTIONS = "corrections", _("Corrections of earlier invoices")


class ItemChange(NamedTuple):
    reference: str
    before: Decimal
    now: Decimal

    @property
    def difference(self) -> Decimal:
        return self.now - self.before


class ReasonedChange(NamedTuple):
    """The items that differ for one reason, the largest difference first."""

    reason: ChangeReason
    items: list[ItemChange]

    @property
    def difference(self) -> Decimal:
        return total(item.difference for item in self.items)

    @property
    def largest(self) -> list[ItemChange]:
        return self.items[:ITEMS_NAMED]

    @property
    def others(self) -> int:
        return len(self.items) - len(self.largest)


class InvoiceChanges(NamedTuple):
    previous: Document
    difference: Decimal
    reasons: list[ReasonedChange]


@dataclass
class _Billed:
    """An item's lines of one kind. `fees` are the monthly amounts that they rest on."""

    amount: Decimal = ZERO
    fees: set[tuple[str, Decimal]] = field(default_factory=set)


def changes_since_last(document: Document) -> InvoiceChanges | None:
    """Before tax. None for a credit, and for an account's first invoice."""
    previous = _previous(document) if document.is_invoice else None
    if previous is None:
        return None
    find = partial(_reasons, previous, document)
    is_long = previous.line_count + document.line_count > MOST_LINES_COMPARED_AT_EACH_VIEW
    key = f"changes:{document.digest}"
    reasons: Any = cache.get_or_set(key, find, SECONDS_KEPT) if is_long else find()
    return InvoiceChanges(previous, document.net - previous.net, reasons)


def _reasons(previous: Document, document: Document) -> list[ReasonedChange]:
    before, now, items = _billed(previous), _billed(document), defaultdict(list)
    for key in {*before, *now}:
        (reference, kind), old, new = key, before[key], now[key]
        if old.amount != new.amount:
            reason = ChangeReason(kind) if kind else _why_fees_differ(old, new)
            items[reason].append(ItemChange(reference, old.amount, new.amount))
    return [
        ReasonedChange(each, sorted(items[each], key=lambda i: (-abs(i.difference), i.reference)))
        for each in ChangeReason
        if each in items
    ]


def _previous(document: Document) -> Document | None:
    earlier = document.account.documents.filter(kind=Document.Kind.INVOICE, pk__lt=document.pk)
    if document.agreement.usage_invoiced_apart:
        usage = Line.objects.filter(charge__stream=Stream.USAGE)
        has_usage = Exists(usage.filter(document=OuterRef("pk")))
        earlier = earlier.filter(
            has_usage if usage.filter(document=document).exists() else ~has_usage
        )
    previous = earlier.order_by("-pk").first()
    if previous:
        previous.agreement = document.agreement
    return previous


def _why_fees_differ(old: _Billed, new: _Billed) -> ChangeReason:
    if not (old.amount and new.amount):
        return ChangeReason.NEW if new.amount else ChangeReason.ENDED
    return ChangeReason.DAYS if old.fees == new.fees else ChangeReason.PRICE


def _billed(document: Document) -> dict[tuple[str, str], _Billed]:
    """By item and reason. The reason is empty for monthly fees, which only a comparison tells."""
    is_all_usage, revised = document.agreement.offer.summarises_invoices, _revisions(document)
    billed: dict[tuple[str, str], _Billed] = defaultdict(_Billed)
    names = ("item_reference", "amount", "corrects", "charge__stream", "fee__key", "fee__monthly")
    rows = document.lines.order_by().values_list("pk", *names)
    for pk, reference, amount, corrects, stream, key, monthly in rows.iterator():
        if stream is None and key is None:
            kind = str(ChangeReason.DISCOUNTS)
        elif corrects or pk in revised:
            kind = ChangeReason.CORRECTIONS
        elif stream:
            is_usage = is_all_usage or stream == Stream.USAGE
            kind = ChangeReason.USAGE if is_usage else ChangeReason.ONE_OFF
        else:
            kind = ""
            billed[reference, kind].fees.add((key, monthly))
        billed[reference, kind].amount += amount
    return billed


def _revisions(document: Document) -> set[int]:
    """Lines that add to a month which stands billed. One that was credited whole is billed anew."""
    same = {
        "fee": OuterRef("fee"),
        "month": OuterRef("month"),
        "revision__lt": OuterRef("revision"),
    }
    earlier = Line.objects.filter(**same).order_by().values("fee").annotate(sum=Sum("amount"))
    later = document.lines.filter(revision__gt=0).alias(before=Subquery(earlier.values("sum")))
    return set(later.filter(before__gt=0).order_by().values_list("pk", flat=True))
