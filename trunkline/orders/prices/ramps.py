"""Free months and ramps: a percentage off all of a service's monthly fees, for its first months."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pydantic import BaseModel, TypeAdapter

from trunkline.core.fields import TypedJSONField
from trunkline.core.figures import Figure, PriceLine, total_of
from trunkline.core.money import ZERO, percent_of, round_half_up, total
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase

# Over which a service without a term is valued.
MONTHS_WITHOUT_A_TERM = 12


class RampStep(BaseModel, frozen=True):
    """Some months at a reduced price. At 100% off they are free."""

    months: int
    percent_off: Decimal


class RampStretch(BaseModel, frozen=True):
    """A step of a ramp on a running service, with its days and the agreement that it is for."""

    first: date
    last: date
    percent_off: Decimal
    agreement_id: int
    places: int = 2

    def of(self, lines: Sequence[PriceLine]) -> list[PriceLine]:
        """What is paid for these lines on its days."""
        return [self._reduced(line) if line.recurrence == "monthly" else line for line in lines]

    def _reduced(self, line: PriceLine) -> PriceLine:
        amount = _less(line.amount, self.percent_off, self.places)
        step = Phrase(
            "From {first} to {last}: {percent}% off {before} = {result}.",
            first=self.first,
            last=self.last,
            percent=self.percent_off,
            before=line.amount,
            result=amount,
        )
        return line.model_copy(update={"amount": amount, "steps": [*line.steps, step]})


class RampField(TypedJSONField):
    adapter = TypeAdapter(list[RampStretch])


class ScheduleRow(NamedTuple):
    """What is paid in each of some months, counted from 1. The last row has no `last_month`."""

    first_month: int
    last_month: int | None
    percent_off: Decimal
    monthly: Decimal

    @property
    def label(self) -> Phrase:
        if self.last_month is None:
            return Phrase("From month {first}", first=self.first_month)
        if self.last_month == self.first_month:
            return Phrase("Month {first}", first=self.first_month)
        return Phrase("Months {first} to {last}", first=self.first_month, last=self.last_month)


def schedule_of(
    ramp: Sequence[RampStep], lines: Iterable[PriceLine], places: int
) -> list[ScheduleRow]:
    """Each line is reduced and rounded by itself, as it is when it is billed."""
    monthly = [line for line in lines if line.recurrence == "monthly"]
    rows, first = [], 1
    for step in ramp:
        paid = sum((_less(line.amount, step.percent_off, places) for line in monthly), ZERO)
        rows.append(ScheduleRow(first, first + step.months - 1, step.percent_off, paid))
        first += step.months
    return [*rows, ScheduleRow(first, None, ZERO, total_of(monthly, "monthly"))]


def stretches_of(
    ramp: Sequence[RampStep], first_day: date, agreement_id: int, places: int
) -> Iterator[RampStretch]:
    served = 0
    for step in ramp:
        yield RampStretch(
            first=term_end(first_day, served) + DAY,
            last=term_end(first_day, served + step.months),
            percent_off=step.percent_off,
            agreement_id=agreement_id,
            places=places,
        )
        served += step.months


def less_ramp(
    fee_for: Callable[[list[PriceLine], date], Figure],
    lines: list[PriceLine],
    ramp: Iterable[RampStretch],
    left: Span,
) -> Figure:
    """A fee for the days that are `left` of a term, at what would have been paid for them.

    `fee_for` gives the offer's fee for leaving after some day, at some lines. The part of it that
    falls on a stretch is the fee for leaving before that stretch, less that for leaving after it.
    """
    fee = fee_for(lines, left.first - DAY)
    for stretch in ramp:
        days = Span(stretch.first, stretch.last).overlap(left)
        if not days.days:
            continue
        in_full, reduced = (
            fee_for(paid, days.first - DAY).amount - fee_for(paid, days.last).amount
            for paid in (lines, stretch.of(lines))
        )
        if saved := max(min(in_full - reduced, fee.amount), ZERO):
            step = Phrase(
                "Less {saved}, as the fees from {first} to {last} are {percent}% off = {result}.",
                saved=saved,
                first=days.first,
                last=days.last,
                percent=stretch.percent_off,
                result=fee.amount - saved,
            )
            fee = Figure(amount=fee.amount - saved, steps=[*fee.steps, step])
    return fee


def _less(amount: Decimal, percent_off: Decimal, places: int) -> Decimal:
    return round_half_up(percent_of(amount, 100 - percent_off), places)


def value_of(lines: list[PriceLine], months: int, ramp: Sequence[RampStep], places: int) -> Decimal:
    """What these lines come to over a term."""
    months = months or MONTHS_WITHOUT_A_TERM
    fees = total(
        row.monthly * max(min(row.last_month or months, months) - row.first_month + 1, 0)
        for row in schedule_of(ramp, lines, places)
    )
    yearly = Fraction(total_of(lines, "yearly")) * months / 12
    return total_of(lines, "one_off") + fees + round_half_up(yearly, places)
