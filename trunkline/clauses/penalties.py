"""Penalties that are a share of a fee: once, for each unit of a breach, or by its band."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from trunkline.clauses.bands import Band, band_for
from trunkline.core.figures import Figure
from trunkline.core.money import Exact, percent_of, round_half_up
from trunkline.core.phrases import Phrase, sum_of

# Offers speak of a daily fee without defining it. It is read as a thirtieth of the month's.
DAYS_IN_A_FEE_MONTH = 30


@dataclass(frozen=True)
class PenaltyShare:
    """What a breach costs, in percent of a fee: `once`, plus `each` for every unit past `after`.

    With `of_daily_fee`, `each` is a percentage of a thirtieth of the fee. The sum is at most
    `cap_percent` of the fee, and at most `cap_amount`.
    """

    once: Decimal = Decimal(0)
    each: Decimal = Decimal(0)
    after: int = 0
    of_daily_fee: bool = False
    cap_percent: Decimal | None = None
    cap_amount: Decimal | None = None


def penalty_of(
    fee: Decimal,
    share: PenaltyShare,
    units: int,
    clause: str,
    *,
    called: Phrase | None = None,
    places: int = 2,
) -> Figure:
    """The penalty for a breach of so many units, such as days late, rounded once.

    The working speaks of the monthly fee, unless `fee` is `called` something else.
    """

    def of_fee(percent: Decimal) -> Phrase:
        if called:
            return Phrase("{percent}% of {base}", percent=percent, base=called)
        return Phrase("{percent}% of the monthly fee of {fee}", percent=percent, fee=fee)

    count, amount = max(units - share.after, 0), percent_of(fee, share.once)
    parts = [of_fee(share.once)] if share.once or not share.each else []
    if share.each and share.of_daily_fee:
        amount += count * percent_of(fee, share.each) / DAYS_IN_A_FEE_MONTH
        parts.append(
            Phrase(
                "{count} × {percent}% of the daily fee ({fee} / {days})",
                count=count,
                percent=share.each,
                fee=fee,
                days=DAYS_IN_A_FEE_MONTH,
            )
        )
    elif share.each:
        amount += count * percent_of(fee, share.each)
        parts.append(Phrase("{count} × {price}", count=count, price=of_fee(share.each)))
    formula = sum_of(parts)
    if share.cap_percent is not None:
        amount = min(amount, percent_of(fee, share.cap_percent))
        formula = Phrase("{formula}, at most {cap}%", formula=formula, cap=share.cap_percent)
    if share.cap_amount is not None:
        amount = min(amount, Fraction(share.cap_amount))
        formula = Phrase("{formula}, at most {cap}", formula=formula, cap=share.cap_amount)
    result = round_half_up(amount, places)
    step = Phrase("Penalty: {formula} = {result}.", formula=formula, result=result, clause=clause)
    return Figure(amount=result, steps=[step])


def penalty_by_band(
    fee: Decimal,
    measure: Exact,
    bands: Sequence[Band[PenaltyShare]],
    clause: str,
    *,
    includes_limit: bool = True,
    called: Phrase | None = None,
    places: int = 2,
) -> Figure:
    """The penalty of the one band in which a measure lies, for the measure's whole units."""
    share = band_for(measure, bands, includes_limit=includes_limit)
    return penalty_of(fee, share, int(measure), clause, called=called, places=places)


def started_units(time: timedelta, unit: timedelta) -> int:
    """How many units a time has begun. One that is just completed begins no other."""
    return -(-time // unit)
