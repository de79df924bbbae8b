"""Bands as tariff sheets write them: "up to 2h", "from 99.7%", "5 to 11", "over 30"."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import pairwise

from trunkline.offers.defined.formulas.values import LARGEST, Kind, Written, kind_of, read_quantity

# A place between two values: just BEFORE one, or just AFTER it.
Cut = tuple[Fraction, int]
BEFORE, AFTER = 0, 1
LOWEST: Cut = (Fraction(-10 * LARGEST), BEFORE)
HIGHEST: Cut = (Fraction(10 * LARGEST), AFTER)

_LONGEST_BAND = 80
_BOUND = r"[0-9]{4}-[0-9]{2}-[0-9]{2}|-?[0-9][0-9.]*(?: ?%| ?(?:hours?|h|minutes?|min|s)\b)?"
_BAND = re.compile(
    rf"(?:(?:(?P<over>over|above|>)|from|>=|≥)? ?(?P<low>{_BOUND}),? ?)?"
    rf"(?:(?P<more>or more|\+)"
    rf"|(?:(?P<below>below|under|<)|up to|<=|≤|(?P<to>to|\.\.|[-–])) ?(?P<high>{_BOUND}))?"
)


@dataclass(frozen=True)
class ValueBand:
    """The values between two cuts. One that `is_whole` names whole numbers or days."""

    low: Cut
    high: Cut
    kind: Kind
    is_whole: bool

    @property
    def is_point(self) -> bool:
        return self.low[0] == self.high[0]


def read_bound(text: str) -> Fraction | date | None:
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    return read_quantity(text)


def place_of(value: Fraction | date) -> Fraction:
    return Fraction(value.toordinal()) if isinstance(value, date) else value


def read_band(text: str) -> ValueBand | None:
    """None if the text is no band. A single value is a band that holds only that."""
    text = " ".join(text.lower().replace("..", " to ").split())
    found = _BAND.fullmatch(text) if 0 < len(text) <= _LONGEST_BAND else None
    if not found or (not found["low"] and (found["more"] or found["to"])):
        return None
    bounds = [read_bound(found[side]) for side in ("low", "high") if found[side]]
    values = [bound for bound in bounds if bound is not None]
    # "1 to 5%" would be read as from 100%.
    if len(values) != len(bounds) or len({type(value) for value in values}) != 1:
        return None
    low = (place_of(values[0]), AFTER if found["over"] else BEFORE) if found["low"] else LOWEST
    high = (place_of(values[-1]), BEFORE if found["below"] else AFTER)
    if not found["high"] and found["low"] != text:
        high = HIGHEST
    is_whole = all(
        isinstance(value, Written | date) and place_of(value).denominator == 1 for value in values
    )
    return ValueBand(low, high, kind_of(values[0]), is_whole) if low < high else None


def joined(bands: Sequence[ValueBand]) -> list[ValueBand]:
    """The same bands, with each open side closed where its neighbour begins.

    "5 to 11" after "1 to 4" begins right after 4, so that nothing falls between them.
    """
    lows, highs = sorted(band.low for band in bands), sorted(band.high for band in bands)
    whole_ends = {band.high for band in bands if band.is_whole}
    closed = []
    for band in bands:
        low, high = band.low, band.high
        if low == LOWEST and (lower := bisect_left(highs, high)):
            low = highs[lower - 1]
        elif band.is_whole and low[1] == BEFORE and (low[0] - 1, AFTER) in whole_ends:
            low = low if band.is_point else (low[0] - 1, AFTER)
        if high == HIGHEST and (higher := bisect_right(lows, band.low)) < len(lows):
            high = lows[higher]
        closed.append(replace(band, low=low, high=high))
    return closed


def misfits(bands: Sequence[ValueBand]) -> Iterator[tuple[int, int, bool]]:
    """The indexes of neighbours that do not meet, and whether they overlap or leave a gap."""
    in_order = sorted(range(len(bands)), key=lambda index: (bands[index].low, bands[index].high))
    for first, second in pairwise(in_order):
        lower, upper = bands[first], bands[second]
        is_list = lower.is_point or upper.is_point
        if upper.low < lower.high or (upper.low > lower.high and not is_list):
            yield first, second, upper.low < lower.high
