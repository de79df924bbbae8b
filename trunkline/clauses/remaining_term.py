"""What is owed for the rest of a term."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from trunkline.clauses.bands import Band
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, percent_of, round_half_up
from trunkline.core.periods import DAY, Span, fee_for_span, term_end
from trunkline.core.phrases import Phrase, sum_of


def remaining_fees(monthly_fee: Decimal, span: Span, clause: str, *, places: int = 2) -> Figure:
    """A monthly fee in full for a span of days, each day weighed by the length of its month."""
    if not span.days:
        step = Phrase("Nothing is owed for days after {day}.", day=span.last, clause=clause)
        return Figure(amount=ZERO, steps=[step])
    amount = round_half_up(fee_for_span(monthly_fee, span), places)
    step = Phrase(
        "{fee} a month from {first} to {last} = {result}.",
        fee=monthly_fee,
        first=span.first,
        last=span.last,
        result=amount,
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])


def exit_fee(
    monthly_fee: Decimal,
    term: Span,
    last_day: date,
    shares: Sequence[Band[Decimal]],
    clause: str,
    *,
    places: int = 2,
) -> Figure:
    """The fees from after the last day to the term's end, at a percentage for each part of it.

    The limits of `shares` are months from the term's start. The sum is rounded once.
    """
    left = Span(last_day + DAY, term.last)
    if not left.days:
        return remaining_fees(monthly_fee, left, clause)
    ends = [term_end(term.first, int(share.limit or 0)) for share in shares[:-1]]
    starts = [left.first, *(end + DAY for end in ends)]
    parts = [
        (days, share.value)
        for first, last, share in zip(starts, [*ends, term.last], shares, strict=True)
        if (days := Span(first, last).overlap(left)).days
    ]
    amount = round_half_up(
        sum(percent_of(fee_for_span(monthly_fee, days), percent) for days, percent in parts), places
    )
    formula = sum_of(
        Phrase(
            "{percent}% of the fees from {first} to {last}",
            percent=percent,
            first=days.first,
            last=days.last,
        )
        for days, percent in parts
    )
    step = Phrase(
        "At {fee} a month: {formula} = {result}.",
        fee=monthly_fee,
        formula=formula,
        result=amount,
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])


def renewed_until(day: date, started_on: date, term_months: int, renewal_months: int) -> date:
    """The last day of the term, or of the renewal of it, in which a day falls."""
    if renewal_months < 1:
        raise ValueError("A renewal lasts at least a month.")
    ends = (term_end(started_on, months) for months in count(term_months, renewal_months))
    return next(end for end in ends if end >= day)
