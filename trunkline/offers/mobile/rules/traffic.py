"""What usage costs. Amounts count tiny parts of a euro: as exact as fractions, and quicker."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import lcm
from typing import Any, NamedTuple

from trunkline.catalog.tariff import Tariff
from trunkline.core.money import trimmed
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import DataPlan, TariffLine
from trunkline.offers.mobile.rules.fees import in_working
from trunkline.offers.mobile.tariffs import LAYOUT

MINUTE, MEGABYTE = 60, 1024
GIGABYTE = 1024 * MEGABYTE
# A price has up to ten decimals, once a percentage is taken of it.
PARTS_OF_A_EURO = 10**10 * lcm(MINUTE, MEGABYTE)

_PRICED_AS = {
    TariffLine.FAX: TariffLine.CALL_FIXED,
    TariffLine.CSD: TariffLine.CALL_FIXED,
    TariffLine.SMS_RECEIPT: TariffLine.SMS_OFF_NET,
}
_FOR_EMPLOYEES = {
    TariffLine.CALL_ON_NET: TariffLine.CALL_OFF_NET,
    TariffLine.SMS_ON_NET: TariffLine.SMS_OFF_NET,
}
_UNITS = {"calls": MINUTE, "roaming": MINUTE, "messages": 1, "data": MEGABYTE}


class Use(NamedTuple):
    """A SIM's usage of one tariff line on one day.

    `allowance` is the KB a month of the plan that the SIM had on that day.
    """

    day: date
    line: TariffLine
    quantity: int
    allowance: int = 0


class Rate:
    """A tariff line at one price. Make it with `rate_of`, so that equal ones are one object."""

    def __init__(self, line: TariffLine, price: Decimal) -> None:
        self.line, self.price, self.table = line, price, _table_of(line)
        self.key = f"{line}@{price}"
        self.parts_each = int(Fraction(price) * PARTS_OF_A_EURO / _UNITS[self.table])

    @property
    def label(self) -> Phrase:
        facts: dict[str, Any] = {"what": self.line.label, "price": self.price}
        return {
            MINUTE: Phrase("{what}, at {price} a minute", **facts),
            MEGABYTE: Phrase("{what}, at {price} an MB", **facts),
            1: Phrase("{what}, at {price} each", **facts),
        }[_UNITS[self.table]]

    def exact(self, quantity: int) -> Fraction:
        return Fraction(quantity * self.parts_each, PARTS_OF_A_EURO)

    def step(self, quantity: int) -> Phrase:
        used = {
            MINUTE: Phrase("{count} s / 60", count=quantity),
            MEGABYTE: Phrase("{count} KB / 1024", count=quantity),
            1: quantity,
        }[_UNITS[self.table]]
        return Phrase(
            "{what}: {count} × {price} = {result}.",
            what=self.line.label,
            count=used,
            price=self.price,
            result=in_working(self.exact(quantity)),
            clause=LAYOUT.grids[self.table].clause,
        )


@cache
def rate_of(key: str) -> Rate:
    line, _at, price = key.partition("@")
    return Rate(TariffLine(line), Decimal(price))


class Rates:
    """The rate of each tariff line on each day."""

    def __init__(self, tariff_on: Callable[[date], Tariff]) -> None:
        self._tariff_on = tariff_on
        self.on = cache(self._on)

    def _on(self, day: date, line: TariffLine) -> Rate:
        tariff = self._tariff_on(day)
        price = tariff.value(_table_of(line), _PRICED_AS.get(line, line), "price")
        if line is TariffLine.SMS_RECEIPT:
            price = price * tariff.value("limits", "receipt_percent", "value") / 100
        return rate_of(f"{line}@{trimmed(price, keep=2):f}")

    def of_business_use(self, uses: Iterable[Use]) -> Counter[Rate]:
        """The quantities to pay for. The uses come in order of time."""
        charged, covered = Counter[Rate](), dict[int, int]()
        for day, line, quantity, allowance in uses:
            if allowance and line is TariffLine.DATA:
                before = covered.get(day.month, 0)
                within = max(min(quantity, allowance - before), 0)
                covered[day.month], quantity = before + within, quantity - within
            if quantity:
                charged[self.on(day, line)] += quantity
        return charged

    def of_personal_use(self, uses: Iterable[Use]) -> Counter[Rate]:
        charged = Counter[Rate]()
        for use in uses:
            charged[self.on(use.day, _FOR_EMPLOYEES.get(use.line, use.line))] += use.quantity
        return charged


def allowance_of(plan: str | None, tariff: Tariff) -> int:
    return (
        0
        if plan in (None, DataPlan.METERED)
        else tariff.count("plans", str(plan), "gigabytes") * GIGABYTE
    )


def cost_of(charged: Mapping[Rate, int]) -> Decimal:
    return in_cents(sum(quantity * rate.parts_each for rate, quantity in charged.items()))


def in_cents(parts: int) -> Decimal:
    return Decimal((200 * parts + PARTS_OF_A_EURO) // (2 * PARTS_OF_A_EURO)).scaleb(-2)


def steps_of(charged: Mapping[Rate, int]) -> list[Phrase]:
    return [rate.step(charged[rate]) for rate in in_order(charged)]


def in_order(rates: Iterable[Rate]) -> list[Rate]:
    return sorted(rates, key=lambda rate: (TariffLine.values.index(rate.line), -rate.price))


def _table_of(line: TariffLine) -> str:
    return next(table for table in _UNITS if _PRICED_AS.get(line, line) in LAYOUT.grids[table].rows)
