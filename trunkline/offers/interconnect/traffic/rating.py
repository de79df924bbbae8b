"""Rating millions of calls. The engine sums them by quarter-hour; the rule's own code prices those.

Tariff periods, days and busy hours all begin on a quarter-hour, so nothing is lost by that.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import Region
from trunkline.core.periods import DAY, Span
from trunkline.offers.interconnect.choices import Boundary, Period
from trunkline.offers.interconnect.rules.rate_calls import TrafficLine, period_at, price_of
from trunkline.usage.engine import Engine

QUARTER = 900
SECONDS = "((milliseconds::BIGINT + 999) // 1000)"
TariffOn = Callable[[date], Tariff]


class Group(NamedTuple):
    """Calls that begin in one quarter-hour and end in one, with how far into each they do so."""

    first: int
    last: int
    is_incoming: bool
    calls: int
    seconds_into_first: int
    seconds_into_last: int
    without_a_number: int

    def seconds_by_quarter(self) -> Iterator[tuple[int, int]]:
        """What is yielded for one quarter adds up."""
        for quarter in range(self.first, self.last):
            yield quarter, self.calls * QUARTER
        yield self.first, -self.seconds_into_first
        yield self.last, self.seconds_into_last


@dataclass
class Rating:
    """A month's calls, summed by price and by day. Days are those on which calls began."""

    by_price: Counter[tuple[Period, Decimal]] = field(default_factory=Counter)
    by_day: Counter[tuple[date, Period]] = field(default_factory=Counter)
    calls: int = 0
    without_a_number: int = 0

    @property
    def lines(self) -> list[TrafficLine]:
        return [
            TrafficLine(period=period, price=price, seconds=seconds)
            for (period, price), seconds in sorted(self.by_price.items())
            if seconds
        ]


def groups_of(engine: Engine, records: str | None) -> list[Group]:
    if records is None:
        return []
    rows = engine.rows(f"""
        SELECT start // {QUARTER}, stop // {QUARTER}, is_incoming, count(*),
            sum(start % {QUARTER}), sum(stop % {QUARTER}), count(*) FILTER (a_number = '')
        FROM (SELECT *, start + {SECONDS} AS stop FROM {records} WHERE milliseconds > 0)
        GROUP BY ALL""")
    return [Group(*row) for row in rows]


def rate(
    groups: Iterable[Group], boundary: Boundary, tariff_on: TariffOn, zone: ZoneInfo
) -> Rating:
    """Each call has the price list of the day on which it began."""

    @cache
    def day_of(quarter: int) -> date:
        return datetime.fromtimestamp(quarter * QUARTER, zone).date()

    rating = Rating()
    seconds: dict[date, Counter[int]] = defaultdict(Counter)
    for group in (group for group in groups if group.is_incoming):
        rating.calls += group.calls
        rating.without_a_number += group.without_a_number
        by_quarter = seconds[day_of(group.first)]
        for quarter, count in group.seconds_by_quarter():
            by_quarter[group.first if boundary is Boundary.START else quarter] += count
    for day, by_quarter in seconds.items():
        tariff = tariff_on(day)
        for quarter, count in by_quarter.items():
            rating.by_day[
                day, period_at(datetime.fromtimestamp(quarter * QUARTER, UTC), tariff)
            ] += count
        for period in Period:
            rating.by_price[period, price_of(period, tariff)] += rating.by_day[day, period]
    return rating


def busy_hours(groups: Iterable[Group], month: Span, region: Region) -> list[Fraction]:
    """The erlangs of each day's busiest 60 minutes, in both directions."""
    carried: Counter[int] = Counter()
    for group in groups:
        for quarter, seconds in group.seconds_by_quarter():
            carried[quarter] += seconds
    peaks = []
    for day in (month.first + n * DAY for n in range(month.days)):
        hours = region.whole_days(Span(day, day))
        first, end = (int(moment.timestamp()) // QUARTER for moment in (hours.start, hours.end))
        busiest = max(sum(carried[start + n] for n in range(4)) for start in range(first, end - 3))
        peaks.append(Fraction(busiest, 3600))
    return peaks
