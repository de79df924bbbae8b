"""The penalty tables for late delivery and late repair all have one shape."""

from decimal import Decimal

from trunkline.catalog.tariff import Tariff
from trunkline.clauses import PenaltyShare, penalty_by_band
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO


def banded_penalty(tariff: Tariff, table: str, late: int, monthly_fee: Decimal) -> Figure:
    """`late` is in the table's own unit: days, or started hours."""

    def share(row: str) -> PenaltyShare:
        once = tariff.value(table, row, "monthly_percent")
        if row != "beyond":
            return PenaltyShare(once)
        each = tariff.value(table, row, "daily_percent")
        after = tariff.count(table, row, "counted_after")
        return PenaltyShare(once, each, after, of_daily_fee=True)

    if late <= 0:
        return Figure(amount=ZERO, steps=[])
    return penalty_by_band(monthly_fee, late, tariff.bands(table, share), tariff.clause(table))
