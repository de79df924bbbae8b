"""Numbers, amounts, dates and durations, as the active language writes them."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from math import ceil

from babel import Locale, dates, numbers, units
from django.utils import timezone, translation

MINUTE = timedelta(minutes=1)


@cache
def _locale_for(language: str) -> Locale:
    # English-speaking users of a European portal expect the day before the month.
    return Locale.parse("en_GB" if language == "en" else language, sep="_")


def locale() -> Locale:
    return _locale_for((translation.get_language() or "en")[:2])


def number(value: Decimal | int) -> str:
    """With exactly the decimals that the value has."""
    decimals = len(f"{Decimal(value):f}".partition(".")[2])
    return numbers.format_decimal(
        value, "#,##0" + ("." + "0" * decimals) * (decimals > 0), locale()
    )


def compact_number(value: Decimal) -> str:
    """For a chart: 12.3K, and no decimals from 100 on."""
    lead = abs(value)
    if lead < 1000:
        return number(round(value) if lead >= 100 or value == int(value) else round(value, 1))
    while lead >= 1000:
        lead /= 1000
    return numbers.format_compact_decimal(value, locale=locale(), fraction_digits=int(lead < 100))


def money(amount: Decimal, currency: str) -> str:
    template, places, marks = _money_style(locale(), currency, Decimal(amount).is_signed())
    return template.format(f"{abs(Decimal(amount)):,.{places}f}".translate(marks))


@cache
def _money_style(
    where: Locale, currency: str, is_negative: bool
) -> tuple[str, int, dict[int, str]]:
    """Babel is slow for a page of amounts, so it writes one, and the others follow that."""
    marks = {
        ord(","): numbers.get_group_symbol(where),
        ord("."): numbers.get_decimal_symbol(where),
    }
    places = numbers.get_currency_precision(currency)
    example = numbers.format_currency(-1 if is_negative else 1, currency, locale=where)
    template = example.replace(f"{1:.{places}f}".translate(marks), "{}")
    return template.replace(f"{currency}{{}}", f"{currency}\u00a0{{}}"), places, marks


def day(value: date) -> str:
    return _day(value.year, value.month, value.day, locale())


@lru_cache(maxsize=8192)
def _day(year: int, month: int, day: int, where: Locale) -> str:
    month_and_year = dates.format_date(date(year, month, day), "MMM y", where)
    return f"{_day_of_month(day, where)} {month_and_year}"


def _day_of_month(day: int, where: Locale) -> str:
    return "1er" if day == 1 and where.language == "fr" else str(day)


def span(first: date, last: date) -> str:
    if first == last:
        return day(first)
    if first.replace(day=1) == last.replace(day=1):
        return f"{_day_of_month(first.day, locale())}–{day(last)}"
    return f"{day(first)} – {day(last)}"


def month(value: date) -> str:
    return dates.format_date(value, "LLLL y", locale())


def short_month(value: date) -> str:
    return dates.format_date(value, "LLL", locale())


def moment(value: datetime) -> str:
    """In the zone that the value carries, or the active one if that is UTC. UTC is marked."""
    local = timezone.localtime(value) if value.tzname() == "UTC" else value
    return f"{day(local.date())}, {local:%H:%M}" + " UTC" * (local.tzname() == "UTC")


def moment_in_zone(value: datetime) -> str:
    """For where times of several zones may stand together."""
    return f"{day(value.date())}, {value:%H:%M %Z}"


def days(count: int) -> str:
    return _counted(count, "duration-day", locale())


def mean_days(count: Decimal) -> str:
    return units.format_unit(count, "duration-day", "long", locale=locale())


def months(count: int) -> str:
    return _counted(count, "duration-month", locale())


@lru_cache(maxsize=1024)
def _counted(count: int, unit: str, where: Locale) -> str:
    return units.format_unit(count, unit, "long", locale=where)


def whole_minutes(value: timedelta) -> int:
    """A part minute counts as one."""
    return ceil(value / MINUTE)


def duration(value: timedelta) -> str:
    hours, minutes = divmod(whole_minutes(value), 60)
    if not hours:
        return f"{minutes} min"
    return f"{number(hours)} h {minutes:02} min" if minutes else f"{number(hours)} h"
