from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.world import ROME, rome
from trunkline.core.calendars import Calendar, Region
from trunkline.core.intervals import Interval

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)
ITALY = Region(ROME, "IT")
ALWAYS = Calendar(ITALY)
OFFICE = Calendar(ITALY, dict.fromkeys(range(5), (8 * HOUR, 16 * HOUR)))
SIX_DAYS = Calendar(
    Region(ZoneInfo("Europe/Paris"), "FR"), dict.fromkeys(range(6), (8 * HOUR, 18 * HOUR))
)
NIGHTS = Calendar(ITALY, dict.fromkeys(range(7), (1 * HOUR, 5 * HOUR)))

calendars = st.sampled_from([ALWAYS, OFFICE, SIX_DAYS, NIGHTS])
# Around both clock changes, Easter, Christmas and a leap day.
awkward_days = st.sampled_from(
    ["2026-03-27", "2026-10-23", "2026-04-03", "2026-12-23", "2028-02-27"]
)
minutes = st.integers(0, 6000).map(lambda count: count * MINUTE)
moments = st.builds(lambda day, later: rome(day).astimezone(UTC) + later, awkward_days, minutes)
stop_offsets = st.lists(st.tuples(minutes, minutes), max_size=3)


def stops_after(start, offsets):
    return [Interval(start + wait, start + wait + length) for wait, length in offsets]


@given(calendars, moments, minutes, stop_offsets)
def test_adding_then_measuring_agree(calendar, start, duration, offsets):
    stops = stops_after(start, offsets)
    end = calendar.add(start.astimezone(calendar.region.zone), duration, stops).astimezone(UTC)
    assert calendar.measure(Interval(start, end), stops) == duration
    if duration:
        assert calendar.measure(Interval(start, end - MINUTE), stops) < duration


@given(calendars, moments, st.integers(0, 1500), stop_offsets)
def test_measuring_agrees_with_counting_minute_by_minute(calendar, start, count, offsets):
    stops = stops_after(start, offsets)

    def counts(moment):
        local = moment.astimezone(calendar.region.zone)
        if any(stop.start <= moment < stop.end for stop in stops):
            return False
        if calendar.hours is None:
            return True
        opens, closes = calendar.hours.get(local.weekday(), (HOUR, HOUR))
        return opens <= local.hour * HOUR < closes and not calendar.region.is_holiday(local.date())

    expected = sum(counts(start + minute * MINUTE) for minute in range(count)) * MINUTE
    assert calendar.measure(Interval(start, start + count * MINUTE), stops) == expected


@pytest.mark.parametrize(
    ("calendar", "start", "hours", "due"),
    [
        (ALWAYS, "2026-03-02 22:00", 4, "2026-03-03T02:00+01:00"),
        (ALWAYS, "2026-03-28 23:00", 4, "2026-03-29T04:00+02:00"),
        (ALWAYS, "2026-10-24 23:00", 4, "2026-10-25T02:00+01:00"),
        (OFFICE, "2026-03-02 08:00", 8, "2026-03-02T16:00+01:00"),
        (OFFICE, "2026-04-03 15:00", 2, "2026-04-07T09:00+02:00"),
    ],
)
def test_deadlines(calendar, start, hours, due):
    got = calendar.add(rome(start), hours * HOUR)
    assert got.isoformat() == datetime.fromisoformat(due).isoformat()


def test_a_pause_from_closing_to_opening_time_does_not_move_the_deadline():
    night = Interval(rome("2026-03-02 16:00"), rome("2026-03-03 08:00"))
    assert OFFICE.add(rome("2026-03-02 14:00"), 4 * HOUR, [night]) == rome("2026-03-03 10:00")


def test_a_holiday_closes_a_saturday_too():
    assert SIX_DAYS.working_days_after(date(2026, 8, 14), 1) == date(2026, 8, 17)
