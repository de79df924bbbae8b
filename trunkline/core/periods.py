"""Spans of whole days, months and terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

DAY = timedelta(days=1)


def add_months(day: date, months: int) -> date:
    """The same day of a later month, or that month's last day if it is too short."""
    return day + relativedelta(months=months)


def term_end(start: date, months: int) -> date:
    """The last day of a term: the eve of the same day of the month, or a short month's end."""
    anniversary = add_months(start, months)
    return anniversary - DAY if anniversary.day == start.day else anniversary


@dataclass(frozen=True)
class Span:
    """The days from `first` to `last`, both counted. Empty if `last` comes before `first`."""

    first: date
    last: date

    @classmethod
    def period_of(cls, day: date, months: int = 1) -> "Span":
        """The period that holds `day`, when each year is cut into periods of `months`."""
        first = date(day.year, day.month - (day.month - 1) % months, 1)
        return cls(first, add_months(first, months) - DAY)

    @property
    def days(self) -> int:
        return max((self.last - self.first).days + 1, 0)

    def overlap(self, other: "Span") -> "Span":
        return Span(max(self.first, other.first), min(self.last, other.last))

    def months(self) -> Iterator["Span"]:
        """Each whole calendar month that the span touches."""
        day = self.first
        while day <= self.last:
            month = Span.period_of(day)
            yield month
            day = month.last + DAY


def fee_for_span(monthly_fee: Decimal, span: Span) -> Fraction:
    """A monthly fee pro rata, each day weighed by the length of its own month. Not rounded."""
    shares = (Fraction(span.overlap(month).days, month.days) for month in span.months())
    return Fraction(monthly_fee) * sum(shares, Fraction(0))
