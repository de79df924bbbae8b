"""The operators and functions that work on values alone, each with its types and its words."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from math import ceil, floor
from typing import Any

from django.utils.translation import gettext as _

from trunkline.core.calendars import Calendar
from trunkline.core.errors import NotOffered
from trunkline.core.money import round_half_up
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import YEARS
from trunkline.offers.defined.formulas.values import (
    Duration,
    Kind,
    Series,
    Share,
    Value,
    Written,
    Year,
)

N, D, T, F, DATE, S = Kind.NUMBER, Kind.DURATION, Kind.TEXT, Kind.FLAG, Kind.DATE, Kind.SERIES
MOST_DAYS, HIGHEST_POWER = 3660, 120

# The kinds of the arguments, and then that of the result.
Signature = tuple[Kind, ...]


@dataclass(frozen=True)
class Function:
    """`say` words a call from its worded arguments. One that `repeats` takes more of its last.

    An operator has a `rank`: the higher it is, the tighter it binds.
    """

    signatures: Sequence[Signature]
    apply: Callable[..., Value]
    say: Callable[..., Phrase]
    repeats: bool = False
    needs_calendar: bool = False
    rank: int = 0


class ImpossibleResult(NotOffered):
    """A formula that has no result for its inputs, as when it divides by zero."""


def whole(number: Fraction, most: int) -> int:
    if number.denominator != 1 or abs(number) > most:
        message = _("This calculation needs a whole number of at most %(most)s.")
        raise ImpossibleResult(message % {"most": most})
    return int(number)


def _day(make: Callable[[], date]) -> date:
    try:
        if (day := make()).year in YEARS:
            return day
    except (ValueError, OverflowError):
        pass
    raise ImpossibleResult(_("A date in this calculation is impossible."))


def _like(number: Fraction | int, *operands: Fraction) -> Fraction:
    """A duration or a percentage, if that is what it was made from."""
    if any(isinstance(each, Duration) for each in operands):
        return Duration(number)
    return Share(number) if all(isinstance(each, Share) for each in operands) else Fraction(number)


def _add(a: Any, b: Fraction) -> Value:
    if isinstance(a, date):
        return _day(lambda: a + whole(b, 100 * MOST_DAYS) * DAY)
    return _like(a + b, a, b)


def _subtract(a: Any, b: Any = None) -> Value:
    if b is None:
        return _like(-a, a)
    return Fraction((a - b).days) if isinstance(b, date) else _add(a, _like(-b, b))


def _quotient(a: Fraction, b: Fraction) -> Fraction:
    if not b:
        raise ImpossibleResult(_("This calculation divides by zero."))
    return a / b


def _divide(a: Fraction, b: Fraction) -> Value:
    return _quotient(a, b) if isinstance(b, Duration) else _like(_quotient(a, b), a)


def _plain(value: Value) -> Value:
    return value.casefold() if isinstance(value, str) else value


def _rounding(to_whole: Callable[[Fraction], int]) -> Callable[..., Value]:
    def apply(number: Fraction, step: Fraction = Fraction(1)) -> Value:
        return _like(to_whole(_quotient(number, abs(step))) * abs(step), number)

    return apply


def _power(base: Fraction, exponent: Fraction) -> Value:
    times = whole(exponent, HIGHEST_POWER)
    return base**times if times >= 0 else _quotient(Fraction(1), base**-times)


def _percentile(samples: Series, share: Fraction) -> Value:
    """What is highest once the samples above that share are discarded, rounded down in number."""
    if not 0 < share <= 1:
        raise ImpossibleResult(_("A percentile is above 0% and at most 100%."))
    discarded = floor(len(samples) * (1 - share))
    return Written.of(sorted(samples)[-1 - discarded]) if samples else Fraction(0)


def _sum(samples: Series) -> Fraction:
    return sum(map(Fraction, samples), Fraction(0))


def _whole_months(first: date, last: date) -> Value:
    months = (last.year - first.year) * 12 + last.month - first.month
    return Fraction(max(months - (add_months(first, months) > last), 0))


def _working_days(calendar: Calendar, after: date, last: date) -> Value:
    whole(Fraction((last - after).days), MOST_DAYS)
    return Fraction(calendar.count_working_days(Span(after + DAY, last)))


def _infix(symbol: str) -> Callable[..., Phrase]:
    def say(a: object, b: object = None) -> Phrase:
        if b is None:
            return Phrase("{symbol}{a}", symbol=symbol, a=a)
        return Phrase("{a} {symbol} {b}", a=a, symbol=symbol, b=b)

    return say


def _as_written(name: str) -> Callable[..., Phrase]:
    return lambda *arguments: Phrase("{name}({arguments})", name=name, arguments=list(arguments))


def _comparison(symbol: str, test: Callable[[Any, Any], bool], *kinds: Kind) -> Function:
    signatures = [(kind, kind, F) for kind in (N, D, DATE, *kinds)]
    return Function(signatures, lambda a, b: test(_plain(a), _plain(b)), _infix(symbol), rank=4)


_ALIKE = [(N, N, N), (D, D, D)]
_EXTREME = [*_ALIKE, (DATE, DATE, DATE)]
_ROUNDED = [(N, N), *_ALIKE]

FUNCTIONS: dict[str, Function] = {
    "not": Function([(F, F)], operator.not_, lambda a: Phrase("not {a}", a=a), rank=3),
    "=": _comparison("=", operator.eq, T, F),
    "≠": _comparison("≠", operator.ne, T, F),
    "<": _comparison("<", operator.lt),
    "≤": _comparison("≤", operator.le),
    ">": _comparison(">", operator.gt),
    "≥": _comparison("≥", operator.ge),
    "+": Function([*_ALIKE, (DATE, N, DATE)], _add, _infix("+"), rank=5),
    "−": Function(
        [*_ALIKE, (DATE, N, DATE), (DATE, DATE, N), (N, N), (D, D)], _subtract, _infix("−"), rank=5
    ),
    "×": Function(
        [(N, N, N), (N, D, D), (D, N, D)], lambda a, b: _like(a * b, a, b), _infix("×"), rank=6
    ),
    "/": Function([(N, N, N), (D, N, D), (D, D, N)], _divide, _infix("/"), rank=6),
    "min": Function(
        _EXTREME,
        min,
        lambda *each: Phrase("the lesser of {first} and {last}", first=[*each[:-1]], last=each[-1]),
        repeats=True,
    ),
    "max": Function(
        _EXTREME,
        max,
        lambda *each: Phrase(
            "the greater of {first} and {last}", first=[*each[:-1]], last=each[-1]
        ),
        repeats=True,
    ),
    "round": Function(
        _ROUNDED,
        _rounding(lambda number: int(round_half_up(number, 0))),
        lambda a, step=1: Phrase("{a} rounded to a multiple of {step}", a=a, step=step),
    ),
    "round_up": Function(
        _ROUNDED,
        _rounding(ceil),
        lambda a, step=1: Phrase("{a} rounded up to a multiple of {step}", a=a, step=step),
    ),
    "round_down": Function(
        _ROUNDED,
        _rounding(floor),
        lambda a, step=1: Phrase("{a} rounded down to a multiple of {step}", a=a, step=step),
    ),
    "started": Function(
        [(N, N, N), (D, D, N)],
        lambda a, step: Fraction(max(ceil(_quotient(a, step)), 0)),
        lambda a, step: Phrase("the started steps of {step} in {a}", a=a, step=step),
    ),
    "completed": Function(
        [(N, N, N), (D, D, N)],
        lambda a, step: Fraction(max(floor(_quotient(a, step)), 0)),
        lambda a, step: Phrase("the completed steps of {step} in {a}", a=a, step=step),
    ),
    "beyond": Function(
        _ALIKE,
        lambda a, included: _like(max(a - included, 0), a, included),
        lambda a, included: Phrase("the part of {a} beyond {included}", a=a, included=included),
    ),
    "abs": Function([(N, N), (D, D)], lambda a: _like(abs(a), a), _as_written("abs")),
    "mod": Function(
        _ALIKE, lambda a, b: _like(a - b * floor(_quotient(a, b)), a), _as_written("mod")
    ),
    "power": Function(
        [(N, N, N)], _power, lambda a, b: Phrase("{a} to the power of {b}", a=a, b=b)
    ),
    "one_of": Function(
        [(T, T, F), (N, N, F)],
        lambda a, *others: _plain(a) in map(_plain, others),
        lambda a, *others: Phrase("{a} is one of {others}", a=a, others=list(others)),
        repeats=True,
    ),
    "starts_with": Function(
        [(T, T, F)],
        lambda text, *starts: text.casefold().startswith(tuple(map(str.casefold, starts))),
        lambda a, *others: Phrase("{a} starts with {others}", a=a, others=list(others)),
        repeats=True,
    ),
    "left": Function(
        [(T, N, T)], lambda text, count: text[: max(whole(count, 200), 0)], _as_written("left")
    ),
    "date": Function(
        [(N, N, N, DATE)],
        lambda *parts: _day(lambda: date(*(whole(part, 9999) for part in parts))),
        _as_written("date"),
    ),
    "year": Function([(DATE, N)], lambda day: Year(day.year), _as_written("year")),
    "month": Function([(DATE, N)], lambda day: Fraction(day.month), _as_written("month")),
    "day": Function([(DATE, N)], lambda day: Fraction(day.day), _as_written("day")),
    "weekday": Function(
        [(DATE, N)], lambda day: Fraction(day.isoweekday()), _as_written("weekday")
    ),
    "add_months": Function(
        [(DATE, N, DATE)],
        lambda day, months: _day(lambda: add_months(day, whole(months, 1200))),
        _as_written("add_months"),
    ),
    "months_between": Function([(DATE, DATE, N)], _whole_months, _as_written("months_between")),
    "add_working_days": Function(
        [(DATE, N, DATE)],
        lambda calendar, day, count: _day(
            lambda: calendar.working_days_after(day, whole(count, MOST_DAYS))
        ),
        _as_written("add_working_days"),
        needs_calendar=True,
    ),
    "working_days_between": Function(
        [(DATE, DATE, N)], _working_days, _as_written("working_days_between"), needs_calendar=True
    ),
    "percentile": Function(
        [(S, N, N)],
        _percentile,
        lambda a, share: Phrase("the {share} percentile of {a}", a=a, share=share),
    ),
    "average": Function(
        [(S, N)],
        lambda samples: _sum(samples) / (len(samples) or 1),
        lambda a: Phrase("the average of {a}", a=a),
    ),
    "sum": Function([(S, N)], _sum, lambda a: Phrase("the sum of {a}", a=a)),
}

# The evaluator knows these itself, as they leave arguments unread, or read a table or the term.
TABLE_FUNCTIONS = ("lookup", "tiers", "compound")
SPECIAL_FUNCTIONS = ("if", "given", "months_left_in", *TABLE_FUNCTIONS)


def function_names() -> list[str]:
    """Those that are written with brackets."""
    return [*SPECIAL_FUNCTIONS, *(name for name, each in FUNCTIONS.items() if not each.rank)]
