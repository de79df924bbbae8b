"""Dates as people write them: 2026-03-31, 31/03/2026, 31.03.26 or 31 marzo 2026."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, lru_cache

from babel.dates import get_month_names
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.core.periods import Span
from trunkline.spreadsheets.cells import CellReader
from trunkline.spreadsheets.tables import plain

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
YEARS = range(1950, 2200)
_TIME = re.compile(r"[t ]\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)? ?(z|utc|[+-]\d\d(:?\d\d)?)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/. ])(\d\d?)\2(\d{4}|\d\d)")
_DAY_THEN_NAME = re.compile(r"(\d\d?)(?:er|o|°|st|nd|rd|th)?\W+([^\W\d]+)\W+(\d{4}|\d\d)")
_NAME_THEN_DAY = re.compile(r"([^\W\d]+)\W+(\d\d?)(?:st|nd|rd|th)?\W+(\d{4})")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_MONTH = re.compile(r"(\d{4})[-/.](\d\d?)|(\d\d?|[^\W\d]+)\W+(\d{4})")
_MOMENT = re.compile(
    r"(?P<day>.+?)(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"(?: ?(?P<half>[ap])m)? ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?"
)
_UNIX_TIME = re.compile(r"(\d{10})(?:\d{3}|\.0+)?")
_SERIAL_ZERO = date(1899, 12, 30)


class DayCell(CellReader):
    """A `date`. A time of day after it is dropped."""

    convention = "date_order"

    def ways(self, text: str) -> Collection[str]:
        days = _days(text[:60])
        return () if len(days) == 2 and days[DAY_FIRST] == days[MONTH_FIRST] else days.keys()

    def read(self, text: str, way: str) -> date:
        days = _days(text[:60])
        if not days:
            raise InvalidInput(_("This is not a date such as 2026-03-31 or 31/03/2026."))
        if way and way not in days:
            raise InvalidInput(_("Its day and month are not in the order of the other dates."))
        return days[way] if way else next(iter(days.values()))


class DayOrMonthCell(DayCell):
    """A `date`. A month, such as 2026-03 or March 2026, stands for its last day."""

    def read(self, text: str, way: str) -> date:
        if parts := _MONTH.fullmatch(text):
            year, month = int(parts[1] or parts[4]), parts[2] or parts[3]
            number = int(month) if month.isdecimal() else month_numbers().get(plain(month), 0)
            if year in YEARS and 1 <= number <= 12:
                return Span.period_of(date(year, number, 1)).last
        return super().read(text, way)


class MomentCell(CellReader):
    """A `datetime` to the second, which has a zone only if the cell names one or is Unix time."""

    convention = "date_order"

    def ways(self, text: str) -> Collection[str]:
        parts = _MOMENT.fullmatch(text[:60].lower())
        return DATE.ways(parts["day"]) if parts else ()

    def read(self, text: str, way: str) -> datetime:
        if parts := _UNIX_TIME.fullmatch(text):
            return datetime.fromtimestamp(int(parts[1]), UTC)
        if parts := _MOMENT.fullmatch(text[:60].lower()):
            with suppress(ValueError):
                return datetime.combine(DATE.read(parts["day"], way), _time(parts)) + _seconds(
                    parts
                )
        raise InvalidInput(_("This is not a date and time such as 2026-03-31 09:05."))


def _time(parts: re.Match[str]) -> time:
    hour, zone = int(parts["hour"]), parts["zone"] or ""
    if parts["half"] and hour <= 12:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    return time.fromisoformat(f"{hour:02}:{parts['minute']}{'Z' if zone.isalpha() else zone}")


def _seconds(parts: re.Match[str]) -> timedelta:
    """A workbook holds a time as a fraction of a day, so 09:05 may come as 09:04:59.999."""
    if (seconds := round(Decimal((parts["second"] or "0").replace(",", ".")))) > 60:
        raise ValueError(seconds)
    return timedelta(seconds=seconds)


@cache
def month_numbers() -> dict[str, int]:
    """By the months' plain names, long and short, in the four languages."""
    return {"sep": 9, "sept": 9} | {
        plain(name): number
        for language in ("en", "it", "fr", "pl")
        for width in ("wide", "abbreviated")
        for context in ("format", "stand-alone")
        for number, name in get_month_names(width, context, language).items()  # type: ignore[arg-type]
    }


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, date]:
    text = _TIME.sub("", unicodedata.normalize("NFKC", text).lower())
    text = re.sub(r" ?r\.?$", "", text)  # Polish for "year"
    if parts := _YEAR_FIRST.fullmatch(text):
        day_first = month_first = [part for part in parts.groups() if part]
    elif parts := _YEAR_LAST.fullmatch(text):
        day_first = [parts[4], parts[3], parts[1]]
        # Nobody who writes the month first uses points.
        month_first = day_first if parts[2] == "." else [parts[4], parts[1], parts[3]]
    elif parts := _DAY_THEN_NAME.fullmatch(text):
        day_first = month_first = [parts[3], month_numbers().get(plain(parts[2]), 0), parts[1]]
    elif parts := _NAME_THEN_DAY.fullmatch(text):
        day_first = month_first = [parts[3], month_numbers().get(plain(parts[1]), 0), parts[2]]
    elif parts := _SERIAL.fullmatch(text):
        day_first = month_first = list((_SERIAL_ZERO + timedelta(int(parts[1]))).timetuple()[:3])
    else:
        return {}
    days = {}
    for way, numbers in ((DAY_FIRST, day_first), (MONTH_FIRST, month_first)):
        year, month, day = map(int, numbers)
        # The year 0001, which some systems write for "no date", is not 2001.
        year += 0 if len(str(numbers[0])) > 2 else 1900 if year >= 70 else 2000
        with suppress(ValueError):
            if year in YEARS:
                days[way] = date(year, month, day)
    return days


DATE = DayCell()
