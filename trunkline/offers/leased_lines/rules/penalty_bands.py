"""The penalty tables for late delivery and late repair all have one shape."""

from decimal import Decimal
from fractions import Fraction

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, percent_of, round_half_up
from trunkline.core.phrases import Phrase

# The offer does not define its "canone giornaliero"; it is read as a thirtieth of the month's.
DAYS_IN_A_FEE_MONTH = 30


def banded_penalty(tariff: Tariff, table: str, late: int, monthly_fee: Decimal) -> Figure:
    """`late` is in the table's own unit: days, or started hours."""
    if late <= 0:
        return Figure(amount=ZERO, steps=[])
    row = tariff.band_up_to(table, late)
    percent, clause = tariff.value(table, row, "monthly_percent"), tariff.clause(table)
    amount = percent_of(monthly_fee, percent)
    parts = [Phrase("{percent}% of the monthly fee of {fee}", percent=percent, fee=monthly_fee)]
    if row == "beyond":
        daily_percent = tariff.value(table, row, "daily_percent")
        count = max(late - tariff.count(table, row, "counted_after"), 0)
        amount += percent_of(Fraction(monthly_fee) / DAYS_IN_A_FEE_MONTH, daily_percent) * count
        daily = Phrase(
            "{count} × {percent}% of the daily fee ({fee} / {days})",
            count=count,
            percent=daily_percent,
            fee=monthly_fee,
            days=DAYS_IN_A_FEE_MONTH,
        )
        parts = [Phrase("{a} + {b}", a=parts[0], b=daily) if percent else daily]
    result = round_half_up(amount)
    step = Phrase("Penalty: {formula} = {result}.", formula=parts[0], result=result, clause=clause)
    return Figure(amount=result, steps=[step])
