"""Simple interest by the day, as a pure function of a debt's history."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, minor_digits, percent_of, round_half_up, rounded, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase

DAYS_A_YEAR = 365


class Relief(NamedTuple):
    """An amount that bears no interest on some days, since it was paid, credited or disputed."""

    amount: Decimal
    days: Span


class LateStretch(NamedTuple):
    """Days with the same amount overdue at the same rate, which is None if none is known."""

    days: Span
    overdue: Decimal
    rate: Decimal | None

    @property
    def interest(self) -> Fraction:
        return percent_of(self.overdue, self.rate or 0) * self.days.days / DAYS_A_YEAR


def late_stretches(
    amount: Decimal, late: Span, reliefs: Sequence[Relief], rates: Mapping[date, Decimal]
) -> list[LateStretch]:
    """`rates` are by their first day. Days on which nothing was overdue are left out."""
    if not late.days:
        return []
    turns = {late.first, late.last + DAY, *rates}
    for relief in reliefs:
        turns |= {relief.days.first, min(relief.days.last, late.last) + DAY}
    stretches: list[LateStretch] = []
    for first, end in pairwise(
        sorted(day for day in turns if late.first <= day <= late.last + DAY)
    ):
        relieved = total(
            each.amount for each in reliefs if each.days.first <= first <= each.days.last
        )
        since = max((day for day in rates if day <= first), default=None)
        terms = max(amount - relieved, ZERO), rates[since] if since else None
        if stretches and stretches[-1][1:] == terms:
            first = stretches.pop().days.first
        stretches.append(LateStretch(Span(first, end - DAY), *terms))
    return [each for each in stretches if each.overdue]


def interest_on(stretches: Sequence[LateStretch], currency: str) -> Figure:
    """Rounded once. The working shows each stretch with two more decimals."""
    amounts = [round_half_up(each.interest, minor_digits(currency) + 2) for each in stretches]
    steps = [
        Phrase(
            "{first} to {last}: {overdue} × {rate}% × {days} / {year} days = {result}.",
            first=each.days.first,
            last=each.days.last,
            overdue=rounded(each.overdue, currency),
            rate=each.rate,
            days=each.days.days,
            year=DAYS_A_YEAR,
            result=amount,
        )
        if each.rate is not None
        else Phrase(
            "{first} to {last}: no interest rate is in force.",
            first=each.days.first,
            last=each.days.last,
        )
        for each, amount in zip(stretches, amounts, strict=True)
    ]
    interest = rounded(sum((each.interest for each in stretches), Fraction()), currency)
    steps += [Phrase("In all, rounded: {result}.", result=interest)] if steps else []
    return Figure(amount=interest, steps=steps)
