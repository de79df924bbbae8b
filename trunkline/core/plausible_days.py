"""The days that a form, the API or a file can truly mean."""

from datetime import date

from trunkline.core.periods import Span, add_months

# An earlier day is a mistyped year. Books are kept for no longer.
MOST_YEARS_BACK = 10
MOST_YEARS_AHEAD = 10


def days_past(today: date, since: date = date.min) -> Span:
    """Not in the future, not before what it depends on, and not absurdly long ago."""
    return Span(min(max(since, add_months(today, -12 * MOST_YEARS_BACK)), today), today)


def days_ahead(today: date) -> Span:
    """For what is agreed or planned."""
    return Span(today, add_months(today, 12 * MOST_YEARS_AHEAD))
