"""The share of a period for which a service was up."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from trunkline.core.calendars import Calendar
from trunkline.core.intervals import Interval, ratio
from trunkline.core.money import round_half_up
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase


@dataclass(frozen=True)
class Uptime:
    """A period's availability in percent, `exact` and as it is shown, and the times behind it."""

    exact: Fraction
    percent: Decimal
    downtime: timedelta
    reference: timedelta
    step: Phrase


def measure_availability(
    outages: Iterable[Interval],
    days: Span,
    calendar: Calendar,
    guaranteed: Decimal,
    clause: str,
    *,
    places: int = 2,
    reference: timedelta | None = None,
) -> Uptime:
    """Availability over some days, in a calendar's hours. Outages that overlap count once.

    It is a share of all those hours, unless the offer fixes another `reference`.
    """
    window = calendar.region.whole_days(days)
    reference = reference or calendar.measure(window)
    downtime = calendar.measure_all(outages, within=window)
    exact = 100 - 100 * ratio(downtime, reference) if reference else Fraction(100)
    percent = round_half_up(exact, places)
    step = Phrase(
        "Down for {downtime} of {reference} {kind}: {percent}%, against {guaranteed}% guaranteed.",
        downtime=downtime,
        reference=reference,
        kind=Phrase("round the clock") if calendar.hours is None else Phrase("of working time"),
        percent=percent,
        guaranteed=guaranteed,
        clause=clause,
    )
    return Uptime(exact, percent, downtime, reference, step)
