"""When delivery is due, what moves that date, and by how much it was missed."""

from datetime import date, datetime
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from trunkline.core.calendars import Calendar
from trunkline.core.money import percent_of
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Days, Phrase


class DueDate(NamedTuple):
    """A due date and how it was reached. Each delay gives a new one, with a further step."""

    day: date
    steps: list[Phrase]

    def replaced_by(self, notified: date | None, clause: str) -> "DueDate":
        """The date that was notified in its place, if there is one."""
        if notified is None:
            return self
        step = Phrase("The date notified instead is {due}.", due=notified, clause=clause)
        return DueDate(notified, [*self.steps, step])

    def extended(self, why: Phrase, percent: Decimal, days_allowed: int, clause: str) -> "DueDate":
        """Later by a percentage of the days allowed, rounded up to whole calendar days."""
        extra = ceil(percent_of(days_allowed, percent))
        day = self.day + extra * DAY
        step = Phrase(
            "{why}: {percent}% of the time allowed is added, rounded up to {days}: {due}.",
            why=why,
            percent=percent,
            days=Days(extra),
            due=day,
            clause=clause,
        )
        return DueDate(day, [*self.steps, step])

    def suspended(self, days: int, clause: str) -> "DueDate":
        """Later by the calendar days for which the clock stood still."""
        if not days:
            return self
        day = self.day + days * DAY
        step = Phrase(
            "The clock was stopped for {days}: {due}.", days=Days(days), due=day, clause=clause
        )
        return DueDate(day, [*self.steps, step])


def start_day(
    received_at: datetime, desk: Calendar, called: Phrase, clause: str
) -> tuple[date, Phrase]:
    """The day from which time runs: that of receipt if the desk is open, else the next working day.

    `called` is the offer's name for that day.
    """
    received = desk.region.local(received_at)
    facts = {"received": received, "called": called}
    if desk.is_open(received):
        return received.date(), Phrase(
            "Received on {received}, in office hours, so time runs from that day ({called}).",
            clause=clause,
            **facts,
        )
    day = desk.working_days_after(received.date(), 1)
    return day, Phrase(
        "Received on {received}, outside office hours, so time runs from the next working day,"
        " {day} ({called}).",
        day=day,
        clause=clause,
        **facts,
    )


def due_after(
    what: Phrase,
    start: date,
    days: int,
    clause: str,
    working_days: tuple[Calendar, Phrase] | None = None,
) -> DueDate:
    """The date that lies a number of days after the start, which is not itself counted.

    They are calendar days, unless `working_days` gives a calendar and the name of its days.
    """
    allowed: Days | Phrase = Days(days)
    day = start + days * DAY
    if working_days:
        calendar, unit = working_days
        allowed = Phrase("{count} {unit}", count=days, unit=unit)
        day = calendar.working_days_after(start, days)
    step = Phrase(
        "{what}: {days} from {start}, so it is due on {due}.",
        what=what,
        days=allowed,
        start=start,
        due=day,
        clause=clause,
    )
    return DueDate(day, [step])


def days_overdue(due: date, day: date, calendar: Calendar | None = None) -> int:
    """The days after the due date, up to and with this one: all, or a calendar's working days."""
    late = Span(due + DAY, day)
    return calendar.count_working_days(late) if calendar else late.days
