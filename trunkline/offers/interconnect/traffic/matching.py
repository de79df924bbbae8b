"""The calls to the provider that only one side has recorded."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple

from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.traffic.rating import SECONDS
from trunkline.usage.engine import open_engine
from trunkline.usage.models import Side
from trunkline.usage.store import records_during

# Two switches never agree exactly on the time, nor on how a number is written.
START_TOLERANCE = 2
LENGTH_TOLERANCE = 1
NATIONAL_DIGITS = 9


class LoneCall(NamedTuple):
    side: str
    start: datetime
    seconds: int
    a_number: str
    b_number: str


def lone_calls(month: TrafficMonth, day: date | None = None) -> Iterator[LoneCall]:
    """In order of time. A call whose length differs shows on both sides."""
    agreement = month.agreement
    hours = agreement.offer.region.whole_days(Span(day, day)) if day else month.charged_hours
    margin = timedelta(seconds=START_TOLERANCE)
    sides = {
        side: records_during(agreement, side, Interval(hours.start - margin, hours.end + margin))
        for side in Side
    }
    if month.their_days is None:
        return
    known = next(filter(None, sides.values()), None)
    if known is None:
        return
    with open_engine() as engine:
        for side, records in sides.items():
            engine.run(f"""CREATE TABLE {side} AS
                SELECT row_number() OVER () AS row, start, {SECONDS} AS seconds, a_number, b_number,
                    {_comparable("a_number")} || '>' || {_comparable("b_number")} AS pair
                FROM {records or known}
                WHERE is_incoming AND milliseconds > 0 AND {bool(records)}""")
        # One call answers for one other at most: each takes the nearest that also takes it.
        drifts = list(range(-START_TOLERANCE, START_TOLERANCE + 1))
        nearest = "ORDER BY abs(drift), abs(p.seconds - c.seconds)"
        engine.run(f"""CREATE TABLE pairs AS
            SELECT p.row AS provider, c.row AS customer FROM provider p JOIN
                (SELECT *, unnest({drifts}) AS drift FROM customer) c
                ON p.pair = c.pair AND p.start = c.start + c.drift
            WHERE abs(p.seconds - c.seconds) <= {LENGTH_TOLERANCE}
            QUALIFY row_number() OVER (PARTITION BY p.row {nearest}, c.row) = 1
                AND row_number() OVER (PARTITION BY c.row {nearest}, p.row) = 1""")
        alone = " UNION ALL ".join(
            f"""SELECT '{side}', start, seconds, a_number, b_number FROM {side}
            WHERE row NOT IN (SELECT pairs.{side} FROM pairs)
            AND start >= {int(hours.start.timestamp())} AND start < {int(hours.end.timestamp())}"""
            for side in Side
        )
        for side, start, *rest in engine.stream(f"{alone} ORDER BY 2, 1"):
            yield LoneCall(side, datetime.fromtimestamp(start, agreement.zone), *rest)


def _comparable(number: str) -> str:
    return f"right(regexp_replace({number}, '[^0-9]', '', 'g'), {NATIONAL_DIGITS})"
