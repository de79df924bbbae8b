"""Exact amounts. Work in Decimal, divide in Fraction, and round each line once."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from babel.numbers import get_currency_precision

ZERO, CENT = Decimal("0.00"), Decimal("0.01")

Exact = Decimal | Fraction | int


def round_half_up(value: Exact, places: int = 2) -> Decimal:
    """Halves go away from zero, so a credit mirrors its charge."""
    scaled = Fraction(value) * 10**places
    whole = int(abs(scaled) + Fraction(1, 2))
    return Decimal(whole if scaled >= 0 else -whole).scaleb(-places)


def minor_digits(currency: str) -> int:
    """The decimals of a currency's smallest unit: 2 for EUR, 0 for JPY, 3 for KWD."""
    return get_currency_precision(currency)


def percent_of(amount: Exact, percent: Exact) -> Fraction:
    return Fraction(amount) * Fraction(percent) / 100


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def trimmed(value: Decimal, *, keep: int = 0) -> Decimal:
    """The same number without trailing zeros, but with at least `keep` decimals."""
    decimals = len(f"{value:f}".partition(".")[2].rstrip("0"))
    return value.quantize(Decimal(1).scaleb(-max(decimals, keep)))
