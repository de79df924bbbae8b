"""The calls to the provider that only one side has recorded."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple

from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.traffic.rating import SECONDS
from trunkline.usage.engine import Engine, open_engine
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
    with open_engine() as engine:
        if alone := _alone(engine, month, hours):
            for side, start, *rest in engine.stream(f"{alone} ORDER BY 2, 1"):
                yield LoneCall(side, datetime.fromtimestamp(start, agreement.zone), *rest)


def lone_calls_by_day(month: TrafficMonth) -> dict[str, int]:
    """Two sides can agree on a day's seconds and not on its calls."""
    counts = Counter[str]()
    with open_engine() as engine:
        if alone := _alone(engine, month, month.charged_hours):
            by_quarter = f"SELECT min(start), count(*) FROM ({alone}) GROUP BY start // 900"
            for start, count in engine.rows(by_quarter):
                counts[str(datetime.fromtimestamp(start, month.agreement.zone).date())] += count
    return dict(sorted(counts.items()))


def are_directions_reversed(month: TrafficMonth) -> bool:
    """Whether the operator's records have most of the provider's calls as going the other way."""
    if 2 * sum(month.lone_by_day.values()) <= month.calls:
        return False
    with open_engine() as engine:
        if not _alone(engine, month, month.charged_hours, theirs="NOT is_incoming"):
            return False
        return bool(2 * engine.value("SELECT count(*) FROM pairs") > month.calls)


def _alone(
    engine: Engine, month: TrafficMonth, hours: Interval, theirs: str = "is_incoming"
) -> str:
    """Fills the table `pairs`, and gives the query of the calls left over, if there can be any."""
    margin = timedelta(seconds=START_TOLERANCE)
    around = Interval(hours.start - margin, hours.end + margin)
    sides = {side: records_during(month.agreement, side, around) for side in Side}
    known = next(filter(None, sides.values()), None)
    if month.their_days is None or known is None:
        return ""
    for side, records in sides.items():
        direction = theirs if side == Side.CUSTOMER else "is_incoming"
        engine.run(f"""CREATE TABLE {side} AS
            SELECT row_number() OVER () AS row, start, {SECONDS} AS seconds, a_number, b_number,
                {_comparable("a_number")} || '>' || {_comparable("b_number")} AS pair
            FROM {records or known}
            WHERE {direction} AND milliseconds > 0 AND {bool(records)}""")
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
    return " UNION ALL ".join(
        f"""SELECT '{side}', start, seconds, a_number, b_number FROM {side}
        WHERE row NOT IN (SELECT pairs.{side} FROM pairs)
        AND start >= {int(hours.start.timestamp())} AND start < {int(hours.end.timestamp())}"""
        for side in Side
    )


def _comparable(number: str) -> str:
    return f"right(regexp_replace({number}, '[^0-9]', '', 'g'), {NATIONAL_DIGITS})"
