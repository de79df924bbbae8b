"""Local time to Unix time in plain SQL, which is many times faster than a time-zone function."""

from bisect import bisect_left
from calendar import timegm
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

RECORD_YEARS = range(2000, 2100)
_HOUR, _MEAN_YEAR = 3600, 31_556_952
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 (wall-clock time has no zone)


def offset_at(wall: int, zone: ZoneInfo) -> int:
    """`wall` is a clock's reading in seconds since 1970. A repeated hour is taken as the first."""
    return int((zone.utcoffset(_EPOCH + timedelta(seconds=wall)) or timedelta()).total_seconds())


def offset_sql(wall: str, zone: ZoneInfo) -> str:
    """For a zone with one winter offset and one summer offset, as all of Europe's have."""
    years = [_summer_of(year, zone) for year in RECORD_YEARS]
    first, last = (f"{[year[end] for year in years]}::BIGINT[]" for end in (0, 1))
    winter, summer = offsets_of(zone)
    # Around New Year this is the neighbouring year, which does no harm: it is winter in both.
    index = f"greatest(({wall} - {_first_of(RECORD_YEARS[0], 1)}) // {_MEAN_YEAR} + 1, 1)"
    return f"if({wall} >= ({first})[{index}] AND {wall} < ({last})[{index}], {summer}, {winter})"


def offsets_of(zone: ZoneInfo) -> list[int]:
    return [offset_at(_first_of(RECORD_YEARS[0], month), zone) for month in (1, 7)]


def in_range_sql(start: str) -> str:
    first, end = (_first_of(year, 1) for year in (RECORD_YEARS.start, RECORD_YEARS.stop))
    return f"{start} >= {first} AND {start} < {end}"


def _first_of(year: int, month: int) -> int:
    return timegm((year, month, 1, 0, 0, 0))


def _summer_of(year: int, zone: ZoneInfo) -> tuple[int, int]:
    def change_within(first: int, last: int) -> int:
        hours, before = range(first, last, _HOUR), offset_at(first, zone)
        return first + _HOUR * bisect_left(
            hours, True, key=lambda wall: offset_at(wall, zone) != before
        )

    july = _first_of(year, 7)
    return change_within(_first_of(year, 1), july), change_within(july, _first_of(year + 1, 1))
