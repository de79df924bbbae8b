"""Days on which the provider has switched a service off."""

from collections.abc import Iterable, Iterator
from datetime import date

from pydantic import BaseModel, TypeAdapter

from trunkline.core.fields import TypedJSONField
from trunkline.core.periods import DAY, Span


class Suspension(BaseModel, frozen=True):
    """It has no `last` day while it goes on. For one that `is_free`, no fees are owed."""

    first: date
    last: date | None = None
    is_free: bool

    @property
    def span(self) -> Span:
        return Span(self.first, self.last or date.max)


class SuspensionsField(TypedJSONField):
    adapter = TypeAdapter(list[Suspension])


def paid_spans(days: Span, suspensions: Iterable[Suspension] | None) -> Iterator[Span]:
    """What is left of these days without those that are free. Suspensions are in order."""
    first = days.first
    for free in (each.span for each in suspensions or () if each.is_free):
        if free.overlap(days).days:
            if first < free.first:
                yield Span(first, free.first - DAY)
            if free.last >= days.last:
                return
            first = free.last + DAY
    yield Span(first, days.last)


def ended_before(day: date, suspensions: Iterable[Suspension] | None) -> list[Suspension] | None:
    """So that the service runs again from that day."""
    return [
        each.model_copy(update={"last": min(each.span.last, day - DAY)})
        for each in suspensions or ()
        if each.first < day
    ] or None
