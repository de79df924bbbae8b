"""Opening hours and holidays. All arithmetic is on intervals, a day at a time."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import holidays

from trunkline.core.intervals import Interval, merged, total_length, without
from trunkline.core.periods import DAY, Span

MONDAY_TO_FRIDAY = range(5)
SATURDAY = 5

# Opening and closing time by weekday, each as the wall-clock time since midnight.
WeeklyHours = Mapping[int, tuple[timedelta, timedelta]]


@cache
def _public_holidays(country: str, subdivision: str, year: int) -> frozenset[date]:
    if not country:
        return frozenset()
    return frozenset(holidays.country_holidays(country, subdiv=subdivision or None, years=year))


def start_of(day: date, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, time.min, zone)


@dataclass(frozen=True)
class Region:
    """Where a clock runs: its time zone, its country's holidays and any local closing days.

    A `subdivision`, such as "HE" for Hesse, adds its own holidays.
    """

    zone: ZoneInfo
    country: str
    closing_days: Container[date] = frozenset()
    subdivision: str = ""

    def is_holiday(self, day: date) -> bool:
        public = _public_holidays(self.country, self.subdivision, day.year)
        return day in self.closing_days or day in public

    def local(self, moment: datetime) -> datetime:
        """A time without an offset is taken to be local already."""
        return moment.astimezone(self.zone) if moment.tzinfo else moment.replace(tzinfo=self.zone)

    def whole_days(self, span: Span) -> Interval:
        return Interval(start_of(span.first, self.zone), start_of(span.last + DAY, self.zone))

    def date_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()


@dataclass(frozen=True)
class Calendar:
    """The hours that count. Without `hours`, all of them do, holidays too.

    `breaks` are the times within a weekday's hours that do not count, such as lunch.
    """

    region: Region
    hours: WeeklyHours | None = None
    breaks: Mapping[int, Sequence[tuple[timedelta, timedelta]]] = field(default_factory=dict)
    opens_on_holidays: bool = False

    def is_working_day(self, day: date) -> bool:
        if self.hours is None:
            return True
        return day.weekday() in self.hours and (
            self.opens_on_holidays or not self.region.is_holiday(day)
        )

    def working_days_after(self, day: date, count: int) -> date:
        """Counting starts on the following day, or with a negative count on the day before."""
        step, left = DAY if count > 0 else -DAY, abs(count)
        while left:
            day += step
            left -= self.is_working_day(day)
        return day

    def count_working_days(self, span: Span) -> int:
        return sum(self.is_working_day(span.first + n * DAY) for n in range(span.days))

    def is_open(self, moment: datetime) -> bool:
        openings = self._openings_on(self.region.date_of(moment))
        return any(each.start <= moment.astimezone(UTC) < each.end for each in openings)

    def open_within(self, interval: Interval) -> Iterator[Interval]:
        if not interval:
            return
        for opening in self._openings_from(interval.start):
            if opening.start >= interval.end:
                return
            yield opening.overlap(interval)

    def measure(self, interval: Interval, stops: Iterable[Interval] = ()) -> timedelta:
        """The open time within `interval`, leaving out `stops`."""
        return total_length(without(self.open_within(interval), stops))

    def measure_all(self, intervals: Iterable[Interval], *, within: Interval) -> timedelta:
        """The open time that any of `intervals` covers, counting an overlap once."""
        parts = merged(interval.overlap(within) for interval in intervals)
        return sum(map(self.measure, parts), timedelta(0))

    def add(self, start: datetime, duration: timedelta, stops: Iterable[Interval] = ()) -> datetime:
        """When `duration` of open time has run. If that is at closing time, it is then."""
        pieces = without(self._openings_from(start.astimezone(UTC)), stops)
        while (piece := next(pieces)).length < duration:
            duration -= piece.length
        return (piece.start + duration).astimezone(self.region.zone)

    def _openings_on(self, day: date) -> Iterable[Interval]:
        if not self.is_working_day(day):
            return ()
        opens, closes = self.hours[day.weekday()] if self.hours else (timedelta(0), DAY)
        midnight = start_of(day, self.region.zone)
        whole = [Interval(midnight + opens, midnight + closes)]
        if breaks := self.breaks.get(day.weekday()):
            return without(whole, [Interval(midnight + a, midnight + b) for a, b in breaks])
        return whole

    def _openings_from(self, moment: datetime) -> Iterator[Interval]:
        day = self.region.date_of(moment)
        while True:
            for opening in self._openings_on(day):
                if opening and opening.end > moment:
                    yield Interval(max(opening.start, moment), opening.end)
            day += DAY
