"""Keeping an item's monthly fees in line with its terms over time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F

from trunkline.billing.charges.items import BilledItem
from trunkline.billing.models import Account, Fee
from trunkline.core.figures import PriceLine
from trunkline.core.periods import DAY, Span


class FeeTerms(NamedTuple):
    """Who pays which monthly lines from `first_day`, until the next terms begin."""

    item: BilledItem
    lines: Sequence[PriceLine]
    first_day: date


@dataclass
class _Stretch:
    """Days for which one account owes one line at one amount. It is described as on the last."""

    account: Account
    item: BilledItem
    line: PriceLine
    starts_on: date
    ends_on: date | None = None

    @property
    def span(self) -> Span:
        return Span(self.starts_on, self.ends_on or date.max)

    @property
    def likeness(self) -> tuple[int, str, Decimal]:
        return self.account.pk, self.line.key, self.line.amount


def follow_terms(terms: Sequence[FeeTerms], *, item_since: date) -> None:
    """Make one item's fees follow these terms, which are in order. Earlier days stay as they are.

    The fees come out the same in whatever order the terms were learnt, and the next run bills or
    credits what has changed for days that are billed already.
    """
    accounts = [each.item.locked_account() for each in terms]
    since = terms[0].first_day
    stretches = [each for each in _stretches(terms, accounts) if each.span.days]
    fees = Fee.objects.filter(account__in=accounts, item_reference=terms[0].item.reference)
    kept: list[tuple[Fee, _Stretch]] = []
    longest_first = F("ends_on").desc(nulls_first=True)
    unmatched = []
    for fee in fees.exclude(ends_on__lt=since - DAY).order_by("starts_on", longest_first):
        begins = max(fee.starts_on, since)
        likeness = fee.account_id, fee.key, fee.monthly
        same = (each for each in stretches if (each.starts_on, each.likeness) == (begins, likeness))
        if stretch := next(same, None):
            stretches.remove(stretch)
            kept.append((fee, stretch))
        elif fee.span.last >= begins:
            unmatched.append(fee)
    for fee in unmatched:
        movable = (each for each in stretches if fee.starts_on >= since and _can_move(fee, each))
        if stretch := next(movable, None):
            stretches.remove(stretch)
            kept.append((fee, stretch))
            fee.reopen_from(min(fee.starts_on, stretch.starts_on))
            fee.starts_on = stretch.starts_on
            fee.item_since = min(fee.item_since, item_since) if fee.settled_through else item_since
        else:
            _end(fee, max(fee.starts_on, since) - DAY)
    # Those that end come first, as only one fee of a key may be without an end.
    for fee, stretch in sorted(kept, key=lambda pair: pair[1].ends_on is None):
        item, line = stretch.item, stretch.line
        fee.heading, fee.description, fee.steps = item.heading, line.label, line.steps
        fee.price_list = item.price_list
        _end(fee, stretch.ends_on)
    for stretch in stretches:
        stretch.account.fees.create(
            **stretch.item.described(stretch.line.label, stretch.line.steps),
            key=stretch.line.key,
            monthly=stretch.line.amount,
            item_since=item_since,
            starts_on=stretch.starts_on,
            ends_on=stretch.ends_on,
        )


def _can_move(fee: Fee, stretch: _Stretch) -> bool:
    """To another first day, so that the next run bills only the days in between."""
    return (
        stretch.likeness == (fee.account_id, fee.key, fee.monthly)
        and bool(fee.span.overlap(stretch.span).days)
        and stretch.starts_on <= (fee.settled_through or date.max)
        and fee.billed_elsewhere_to is None
    )


def _stretches(terms: Sequence[FeeTerms], accounts: list[Account]) -> Iterator[_Stretch]:
    running: dict[tuple[int, str, Decimal], _Stretch] = {}
    for (item, lines, first_day), account in zip(terms, accounts, strict=True):
        earlier, running = running, {}
        for line in lines:
            stretch = _Stretch(account, item, line, first_day)
            if continued := earlier.pop(stretch.likeness, None):
                stretch.starts_on = continued.starts_on
            running[stretch.likeness] = stretch
        for ended in earlier.values():
            ended.ends_on = first_day - DAY
            yield ended
    yield from running.values()


def _end(fee: Fee, last_day: date | None) -> None:
    if fee.ends_on != last_day:
        fee.reopen_from(min(last_day or date.max, fee.span.last))
        fee.ends_on = last_day
    fee.save()
