"""Exact amounts. Work in Decimal, divide in Fraction, and round each line once."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache

from babel.numbers import get_currency_precision
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput

ZERO, CENT = Decimal("0.00"), Decimal("0.01")
# No currency in circulation has more decimals.
MOST_DIGITS = 3

Exact = Decimal | Fraction | int


def round_half_up(value: Exact, places: int = 2) -> Decimal:
    """Halves go away from zero, so a credit mirrors its charge."""
    scaled = Fraction(value) * 10**places
    whole = int(abs(scaled) + Fraction(1, 2))
    return Decimal(whole if scaled >= 0 else -whole).scaleb(-places)


@cache
def minor_digits(currency: str) -> int:
    """The decimals of a currency's smallest unit: 2 for EUR, 0 for JPY, 3 for KWD."""
    return min(get_currency_precision(currency), MOST_DIGITS)


def smallest_unit(currency: str) -> Decimal:
    return Decimal(1).scaleb(-minor_digits(currency))


def rounded(value: Exact, currency: str) -> Decimal:
    """To the currency's smallest unit, and written with just its decimals."""
    return round_half_up(value, minor_digits(currency))


def require_payable(amount: Decimal, currency: str, field: str = "amount") -> Decimal:
    """The amount with its currency's decimals. A part of the smallest unit is refused."""
    if (exact := rounded(amount, currency)) == amount:
        return exact
    facts = {"currency": currency, "places": minor_digits(currency)}
    if facts["places"]:
        message = _("An amount in %(currency)s has at most %(places)s decimals.")
    else:
        message = _("An amount in %(currency)s has no decimals.")
    raise InvalidInput(message % facts, field=field)


def percent_of(amount: Exact, percent: Exact) -> Fraction:
    return Fraction(amount) * Fraction(percent) / 100


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def trimmed(value: Decimal, *, keep: int = 0) -> Decimal:
    """The same number without trailing zeros, but with at least `keep` decimals."""
    decimals = len(f"{value:f}".partition(".")[2].rstrip("0"))
    return value.quantize(Decimal(1).scaleb(-max(decimals, keep)))
