"""Each day of a service and each charge is billed once. The caller holds the account's lock."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from django.db.models import F

from trunkline.billing.drafting.billed import Billed
from trunkline.billing.models import Account, Fee, Line
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase

ITEMS_AT_A_TIME = 100


def parts_of(account: Account) -> Iterator[Sequence[str]]:
    """Its items, so few at a time that their whole history is quickly checked. Needs no lock."""
    items = account.fees.order_by("item_reference").values_list("item_reference", flat=True)
    references = list(items.distinct())
    for start in range(0, len(references), ITEMS_AT_A_TIME):
        yield references[start : start + ITEMS_AT_A_TIME]


def faults_of_fees(account: Account, items: Sequence[str] | None = None) -> Iterator[Phrase]:
    chosen = account.fees.all() if items is None else account.fees.filter(item_reference__in=items)
    fees = list(chosen.defer("heading", "description", "steps").order_by("starts_on", "pk"))
    billed: dict[int | None, dict[date | None, Billed]] = defaultdict(lambda: defaultdict(Billed))
    lines = Line.objects.filter(fee__in=[fee.pk for fee in fees])
    for line in lines.only("fee", "month", "amount", "is_granted").order_by("pk"):
        billed[line.fee_id][line.month].lines.append(line)
    for fee in fees:
        yield from _faults_of_months(fee, billed[fee.pk])
    yield from _overlaps(fees)


def faults_of_charges(account: Account) -> Iterator[Phrase]:
    """A line may be for less than its charge only where a credit note waived some of it before."""
    waivers = Line.objects.filter(is_granted=True, corrects__charge__account=account)
    differing = Line.objects.filter(charge__account=account).exclude(amount=F("charge__amount"))
    for line in differing.exclude(charge__source__in=waivers.values("corrects__charge__source")):
        yield Phrase(
            "Line {position} of {number} is not for the amount that was charged.",
            position=line.position,
            number=line.document.reference,
        )


def _faults_of_months(fee: Fee, billed: dict[date | None, Billed]) -> Iterator[Phrase]:
    """Months after `settled_through` are the next run's business."""
    if fee.settled_through is None:
        return
    served = Span(
        max(fee.starts_on, min(fee.billed_elsewhere_to or date.min, fee.span.last)),
        min(fee.settled_through, max(fee.span.last, fee.billed_elsewhere_to or date.min)),
    )
    months = {month.first for month in served.months()} | set(filter(None, billed))
    for first in sorted(month for month in months if month <= fee.settled_through):
        month, lines = Span.period_of(first), billed[first]
        owed, so_far = fee.owed_for(month), lines.amount + fee.billed_elsewhere_for(month)
        if so_far != lines.target(owed):
            yield Phrase(
                "{item} was billed {billed} for the month from {day}, and owes {owed}.",
                item=fee.item_reference,
                billed=so_far,
                day=first,
                owed=owed,
            )


def _overlaps(fees: list[Fee]) -> Iterator[Phrase]:
    in_turn: dict[tuple[str, str], list[Fee]] = defaultdict(list)
    for fee in fees:
        if fee.starts_on <= fee.span.last:
            in_turn[fee.item_reference, fee.key].append(fee)
    for earlier, later in (pair for each in in_turn.values() for pair in pairwise(each)):
        if later.starts_on <= earlier.span.last:
            yield Phrase(
                "{item} has the same fee twice from {day}.",
                item=later.item_reference,
                day=later.starts_on,
            )
