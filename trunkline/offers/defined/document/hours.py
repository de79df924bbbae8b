"""Opening hours as people write them: "mon-fri 08:00-12:00 14:00-18:00, sat 09:00-13:00"."""

import re
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from itertools import pairwise

from django.utils.translation import gettext as _

from trunkline.core.calendars import Calendar, Region
from trunkline.core.periods import DAY

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_ON_HOLIDAYS = "holidays too"
_DAYS = re.compile(r"({0})(?:-({0}))?".format("|".join(WEEKDAYS)))

Times = tuple[timedelta, timedelta]


@dataclass(frozen=True)
class OpeningHours:
    """The times that count on each weekday, in order."""

    by_weekday: dict[int, list[Times]]
    on_holidays: bool

    def calendar(self, region: Region) -> Calendar:
        days = self.by_weekday.items()
        return Calendar(
            region,
            {day: (times[0][0], times[-1][1]) for day, times in days},
            {day: [(a[1], b[0]) for a, b in pairwise(times)] for day, times in days},
            self.on_holidays,
        )


def read_time(text: str) -> timedelta:
    """A time of day, as the time since midnight."""
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])", text)
    time = timedelta(hours=int(found[1]), minutes=int(found[2])) if found else None
    if time is None or time > DAY:
        raise ValueError(_("Write it as in %(example)s") % {"example": "16:00"})
    return time


@lru_cache(maxsize=256)
def read_hours(text: str) -> OpeningHours:
    """Days without times count whole. Raises a ValueError that shows how to write them."""
    parts = [part.split() for part in re.sub(r"\s*[-–]\s*", "-", text.lower()).split(",")]
    on_holidays = _ON_HOLIDAYS.split() in parts
    week: dict[int, list[Times]] = {}
    for words in (part for part in parts if part != _ON_HOLIDAYS.split()):
        days = _DAYS.fullmatch(words[0]) if words else None
        if not days or any(each.count("-") != 1 for each in words[1:]):
            example = "mon-fri 08:00-18:00, sat 09:00-13:00"
            raise ValueError(_("Write it as in %(example)s") % {"example": example})
        first, last = WEEKDAYS.index(days[1]), WEEKDAYS.index(days[2] or days[1])
        ranges = [each.split("-") for each in words[1:] or ["0:00-24:00"]]
        for day in range(first, first + (last - first) % 7 + 1):
            week.setdefault(day % 7, []).extend((read_time(a), read_time(b)) for a, b in ranges)
    for times in week.values():
        times.sort()
        if any(a >= b for a, b in times) or any(a[1] > b[0] for a, b in pairwise(times)):
            raise ValueError(_("Hours end after they begin, by 24:00, and do not overlap"))
    if sum((b - a for times in week.values() for a, b in times), timedelta(0)) < timedelta(hours=1):
        raise ValueError(_("Give at least one hour a week"))
    return OpeningHours(week, on_holidays)
