"""Sets of instants, as sorted lists of half-open intervals."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from fractions import Fraction


@dataclass(frozen=True, order=True)
class Interval:
    """The time from `start` up to but not including `end`."""

    start: datetime
    end: datetime

    def __post_init__(self) -> None:
        # Within one local zone Python subtracts wall-clock times, which is wrong twice a year.
        object.__setattr__(self, "start", self.start.astimezone(UTC))
        object.__setattr__(self, "end", self.end.astimezone(UTC))

    def __bool__(self) -> bool:
        return self.start < self.end

    @property
    def length(self) -> timedelta:
        return max(self.end - self.start, timedelta(0))

    def overlap(self, other: "Interval") -> "Interval":
        return Interval(max(self.start, other.start), min(self.end, other.end))


def merged(intervals: Iterable[Interval], *, touching: bool = True) -> list[Interval]:
    """The same instants, each counted once, in order. Those merely `touching` can be kept apart."""
    result: list[Interval] = []
    for interval in sorted(filter(None, intervals)):
        if result and (
            interval.start < result[-1].end or (touching and interval.start == result[-1].end)
        ):
            result[-1] = Interval(result[-1].start, max(result[-1].end, interval.end))
        else:
            result.append(interval)
    return result


def without(intervals: Iterable[Interval], gaps: Iterable[Interval]) -> Iterator[Interval]:
    """What is left of `intervals`, which may be endless, once `gaps` are cut out."""
    ordered_gaps = merged(gaps)
    for interval in intervals:
        start = interval.start
        for gap in ordered_gaps:
            if cut := gap.overlap(interval):
                if before := Interval(start, cut.start):
                    yield before
                start = cut.end
        if rest := Interval(start, interval.end):
            yield rest


def total_length(intervals: Iterable[Interval]) -> timedelta:
    return sum((interval.length for interval in intervals), timedelta(0))


def ratio(part: timedelta, whole: timedelta) -> Fraction:
    """Exactly: dividing one timedelta by another gives a float."""
    return Fraction(part // timedelta.resolution, whole // timedelta.resolution)
