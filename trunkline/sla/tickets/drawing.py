"""A ticket's clock laid out on a time line, for an SVG template. Positions are in percent."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core.intervals import Interval, total_length
from trunkline.sla.clocks import Segment
from trunkline.sla.models import Ticket
from trunkline.sla.tickets import queries

_KINDS = {
    "counted": _("Counted"),
    "late": _("Late"),
    "closed": _("Closed hours"),
    "stopped": _("Stopped"),
    "discarded": _("Before the restart"),
}


@dataclass(frozen=True)
class DrawnSegment:
    segment: Segment
    label: StrOrPromise
    x: str
    width: str


@dataclass(frozen=True)
class Drawing:
    """The picture of a repair clock.

    `elapsed` is where the past ends; the bands beyond it show how the clock will run.
    """

    whole: Interval
    bands: list[DrawnSegment]
    deadline: str
    elapsed: str
    totals: list[tuple[str, StrOrPromise, timedelta]]


def draw_clock(ticket: Ticket) -> Drawing:
    past = ticket.interval
    # A repair that is done needs the deadline in sight as much as one that is not.
    end = max(past.end, ticket.due_at or past.end, past.start + timedelta(minutes=1))
    whole = Interval(past.start, end)
    stops = [stop.interval for stop in queries.stops_in_force(ticket)]
    stops += queries.maintenance_windows(ticket)
    segments = queries.clock_of(ticket).segments(whole, stops)

    def percent(length: timedelta) -> str:
        return f"{100 * length / whole.length:.2f}%"

    def position(moment: datetime) -> str:
        return percent(moment - whole.start)

    def time_in(kind: str) -> timedelta:
        return total_length(s.interval.overlap(past) for s in segments if s.kind == kind)

    drawn = {segment.kind for segment in segments}
    return Drawing(
        whole=whole,
        bands=[
            DrawnSegment(s, _KINDS[s.kind], position(s.interval.start), percent(s.interval.length))
            for s in segments
        ],
        deadline=position(ticket.due_at) if ticket.due_at else "",
        elapsed=position(past.end),
        totals=[(kind, label, time_in(kind)) for kind, label in _KINDS.items() if kind in drawn],
    )
