"""What a formula can hold: exact numbers, durations, texts, flags, dates and series of samples."""

import re
from datetime import date, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import NotOffered
from trunkline.core.intervals import ratio
from trunkline.core.money import round_half_up, trimmed
from trunkline.core.phrases import Phrase

MOST_DIGITS, MOST_DECIMALS = 15, 12
LARGEST = 10**MOST_DIGITS
# Enough for a century of yearly rises, each with a few decimals.
_MOST_BITS = 4096
_DECIMALS_SHOWN = 6
_HOUR = timedelta(hours=1)
_UNITS_IN_AN_HOUR = {"h": 1, "m": 60, "s": 3600}

QUANTITY = r"[0-9]+(?:\.[0-9]+)?(?:\s*%|\s*(?:hours?|h|minutes?|min|seconds?|s)\b)?"
_QUANTITY = re.compile(rf"-?(?!0[0-9]){QUANTITY}", re.IGNORECASE)
_PARTS = re.compile(r"(-?([0-9]+)\.?([0-9]*))\s*(.?).*", re.DOTALL)


class Kind(Enum):
    """The type of a value, in the words of a message."""

    NUMBER = _("a number")
    DURATION = _("a duration, such as 4h or 30min")
    TEXT = _("a text")
    FLAG = _("a condition, true or false")
    DATE = _("a date")
    SERIES = _("a series of samples")


class Written(Fraction):
    """A number that remembers its decimals, so that the working shows 30.00 and not 30."""

    decimal: Decimal

    @classmethod
    def of(cls, number: Decimal | int) -> "Written":
        written = cls(number)
        written.decimal = Decimal(number)
        return written


class Share(Fraction):
    """A number that is shown as a percentage: 15% is 0.15."""


class Year(Fraction):
    """A number that is shown without a thousands mark."""


class ChosenText(str):
    """A choice, which the working shows by its label."""

    label: object

    @classmethod
    def of(cls, text: str, label: object) -> "ChosenText":
        chosen = cls(text)
        chosen.label = label or text
        return chosen


class Duration(Fraction):
    """A length of time, in hours."""

    @classmethod
    def of(cls, time: timedelta) -> "Duration":
        return cls(ratio(time, _HOUR))

    def as_timedelta(self) -> timedelta:
        return timedelta(seconds=round(self * 3600))


Series = tuple[Decimal, ...]
Value = Fraction | str | bool | date | Series


def kind_of(value: Value) -> Kind:
    match value:
        case bool():
            return Kind.FLAG
        case Duration():
            return Kind.DURATION
        case Fraction():
            return Kind.NUMBER
        case str():
            return Kind.TEXT
        case date():
            return Kind.DATE
    return Kind.SERIES


def read_quantity(text: str) -> Fraction | None:
    """A number, a percentage or a duration. None for any other text, and for too many digits."""
    parts = _QUANTITY.fullmatch(text) and _PARTS.fullmatch(text)
    if not parts or len(parts[2]) > MOST_DIGITS or len(parts[3]) > MOST_DECIMALS:
        return None
    number, unit = Decimal(parts[1]), parts[4].lower()
    if unit == "%":
        return Share(Fraction(number) / 100)
    return Duration(Fraction(number) / _UNITS_IN_AN_HOUR[unit]) if unit else Written.of(number)


def bounded(number: Fraction) -> Fraction:
    """Refuses a result that has grown past what any tariff needs."""
    if abs(number.numerator) >= LARGEST * number.denominator:
        raise NotOffered(gettext("A number in this calculation is too large."))
    if number.denominator.bit_length() > _MOST_BITS:
        raise NotOffered(gettext("A number in this calculation has too many decimals."))
    return number


def shown(value: Value) -> object:
    """The value as a phrase takes it."""
    match value:
        case bool():
            return Phrase("yes") if value else Phrase("no")
        case Written():
            return value.decimal
        case ChosenText():
            return value.label
        case Year():
            return str(value.numerator)
        case Share():
            return Phrase("{number}%", number=_decimal(value * 100))
        case Duration() if (value * 60).denominator == 1 and 0 <= value < 10**6:
            return value.as_timedelta()
        case Duration() if abs(value) < 1:
            return Phrase("{number} s", number=_decimal(value * 3600))
        case Duration():
            return Phrase("{number} h", number=_decimal(value))
        case Fraction():
            return _decimal(value)
        case tuple():
            return len(value)
    return value


def _decimal(number: Fraction) -> Decimal | Phrase:
    near = trimmed(round_half_up(number, _DECIMALS_SHOWN))
    return near if near == number else Phrase("{number}…", number=near)
