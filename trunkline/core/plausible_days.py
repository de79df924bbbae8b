"""The days on which something that a form, the API or a file reports can have happened."""

from datetime import date

from trunkline.core.periods import Span, add_months

# An earlier day is a mistyped year. Books are kept for no longer.
MOST_YEARS_BACK = 10


def days_past(today: date, since: date = date.min) -> Span:
    """Not in the future, not before what it depends on, and not absurdly long ago."""
    return Span(min(max(since, add_months(today, -12 * MOST_YEARS_BACK)), today), today)
