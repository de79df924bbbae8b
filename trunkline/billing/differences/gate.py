"""Every change to a derived amount passes here, so that it can be rehearsed or held back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal

from django.db import transaction

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.billing.differences.models import Difference
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock


@dataclass(frozen=True)
class Posting:
    """A change that is about to be made to what a customer owes for `source`."""

    agreement: Agreement
    source: str
    label: Phrase
    recorded: Decimal
    recomputed: Decimal
    steps: list[Phrase]


_rehearsed = ContextVar[list[Posting] | None]("rehearsed", default=None)


@contextmanager
def rehearsal() -> Iterator[list[Posting]]:
    """Gathers what would be posted, and leaves nothing behind."""
    postings: list[Posting] = []
    token = _rehearsed.set(postings)
    try:
        with transaction.atomic():
            yield postings
            transaction.set_rollback(True)
    finally:
        _rehearsed.reset(token)


def may_post(posting: Posting) -> bool:
    return posting.recorded == posting.recomputed or not held_back([posting])


def held_back(postings: Sequence[Posting]) -> set[str]:
    """The sources among these that must stay as they are. The caller posts the others."""
    by_source = {posting.source: posting for posting in postings}
    if (rehearsed := _rehearsed.get()) is not None:
        rehearsed += postings
        return set(by_source)
    listed = Difference.objects.filter(
        agreement__in={posting.agreement.pk for posting in postings}, status__in=Difference.UNPOSTED
    )
    held = set()
    for difference in listed:
        if posting := by_source.get(difference.source):
            lock(difference)
            if difference.status not in Difference.UNPOSTED:
                continue
            bring_up_to_date(difference, posting)
            if difference.is_held:
                held.add(difference.source)
            else:
                close(difference, Difference.Status.POSTED, Phrase("A later event has posted it."))
    return held


def bring_up_to_date(difference: Difference, posting: Posting) -> None:
    """A waiver is for the amount that staff saw, so another amount is for them to decide anew."""
    has_moved = difference.amount != posting.recomputed - posting.recorded
    difference.recorded, difference.recomputed = posting.recorded, posting.recomputed
    difference.label, difference.steps = posting.label, posting.steps
    if has_moved:
        difference.status = Difference.Status.OPEN
        sentence = Phrase(
            "The difference is now {amount}.", amount=Money(difference.amount, difference.currency)
        )
        timeline.record(difference, SYSTEM, sentence, private=True)
    difference.save()


def close(difference: Difference, status: Difference.Status, sentence: Phrase) -> None:
    difference.status = status
    difference.save()
    timeline.record(difference, SYSTEM, sentence, private=True)
