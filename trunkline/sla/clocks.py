"""The repair clock of any offer, and the outcome of its year. Pure, so rules can use them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple

from trunkline.core.calendars import Calendar
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, merged, without
from trunkline.core.phrases import Phrase

HOUR = timedelta(hours=1)

SegmentKind = Literal["counted", "late", "closed", "stopped", "discarded"]


class Segment(NamedTuple):
    interval: Interval
    kind: SegmentKind


@dataclass(frozen=True)
class RepairTarget:
    """The time allowed on `calendar`. Lateness may run on another."""

    allowed: timedelta
    calendar: Calendar
    late_calendar: Calendar
    step: Phrase


@dataclass(frozen=True)
class RepairClock:
    """The clock of one fault: when its repair is due, and by how much that was missed.

    It runs from `starts_at`, which is the report or the latest restart.
    """

    starts_at: datetime
    target: RepairTarget
    pauses: Sequence[Interval] = ()
    agreed_due: datetime | None = None

    @property
    def due_at(self) -> datetime:
        if self.agreed_due:
            return self.target.calendar.region.local(self.agreed_due)
        return self.target.calendar.add(self.starts_at, self.target.allowed, self.pauses)

    @property
    def warning_at(self) -> datetime:
        """When three quarters of the time have gone."""
        if self.agreed_due:
            whole = Interval(self.starts_at, self.agreed_due)
            return whole.start + whole.length * 3 / 4
        return self.target.calendar.add(self.starts_at, self.target.allowed * 3 / 4, self.pauses)

    def counted(self, until: datetime) -> timedelta:
        return self.target.calendar.measure(Interval(self.starts_at, until), self.pauses)

    def late(self, until: datetime) -> timedelta:
        return self.target.late_calendar.measure(Interval(self.due_at, until), self.pauses)

    def late_by(self, lateness: timedelta) -> datetime:
        return self.target.late_calendar.add(self.due_at, lateness, self.pauses).astimezone(UTC)

    def steps(self, until: datetime | None) -> list[Phrase]:
        steps = [self.target.step]
        if self.agreed_due:
            steps.append(Phrase("The time agreed instead is {due}.", due=self.due_at))
        else:
            window = Interval(self.starts_at, self.due_at)
            if paused := self.target.calendar.measure(window) - self.counted(self.due_at):
                steps.append(Phrase("Stops of the clock add {time}.", time=paused))
            steps.append(Phrase("The repair is due by {due}.", due=self.due_at))
        if until and (late := self.late(until)):
            is_elapsed = self.target.late_calendar.hours is None
            steps.append(
                Phrase("That was missed by {time}.", time=late)
                if is_elapsed
                else Phrase("That was missed by {time}, in the hours that count.", time=late)
            )
        return steps

    def segments(self, whole: Interval, stops: Sequence[Interval]) -> list[Segment]:
        """Cut `whole` into what counted and what did not. `stops` include those that restart."""
        stopped = merged(stop.overlap(whole) for stop in stops)
        known = [Segment(stop, "stopped") for stop in stopped]
        known += [s for part in without([whole], stopped) for s in self._running(part)]
        closed = without([whole], [segment.interval for segment in known])
        return sorted([*known, *(Segment(part, "closed") for part in closed)])

    def _running(self, part: Interval) -> Iterator[Segment]:
        if before_restart := part.overlap(Interval(part.start, self.starts_at)):
            yield Segment(before_restart, "discarded")
        in_time = part.overlap(Interval(self.starts_at, self.due_at))
        for piece in merged(self.target.calendar.open_within(in_time)):
            yield Segment(piece, "counted")
        overdue = part.overlap(Interval(max(self.due_at, self.starts_at), part.end))
        for piece in merged(self.target.late_calendar.open_within(overdue)):
            yield Segment(piece, "late")


@dataclass(frozen=True)
class Availability:
    """The share of a year for which a service worked, and the penalty that follows."""

    percent: Decimal
    guaranteed: Decimal
    downtime: timedelta
    reference: timedelta
    penalty: Figure

    @property
    def allowed(self) -> timedelta:
        return self.reference * int((100 - self.guaranteed) * 10_000) / 1_000_000

    @property
    def left(self) -> timedelta:
        return max(self.allowed - self.downtime, timedelta(0))
