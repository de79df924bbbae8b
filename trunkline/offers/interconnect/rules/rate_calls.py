"""What terminating calls costs (§7.6)."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel, Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import MONDAY_TO_FRIDAY, Calendar, start_of
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.money import round_half_up, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Label, Moment, Schema
from trunkline.offers.interconnect.choices import Boundary, Direction, Period

LONGEST_CALL = 31 * 24 * 3600
MAX_CALLS = 20_000


class Call(Schema):
    start: Annotated[Moment, Label(_("Start"))]
    seconds: Annotated[Decimal, Field(ge=0, le=LONGEST_CALL), Label(_("Seconds"))]
    direction: Annotated[Direction, Label(_("Direction"))] = Direction.IN


class CallsInput(RuleInput):
    boundary: Annotated[Boundary, Label(_("A call that crosses into another period"))] = (
        Boundary.SPLIT
    )
    calls: Annotated[list[Call], Field(max_length=MAX_CALLS), Label(_("Call"))] = []


class RatedCalls(Result, frozen=True):
    t1_seconds: Annotated[int, Label(Period.T1.label, unit=" s")]
    t2_seconds: Annotated[int, Label(Period.T2.label, unit=" s")]
    t3_seconds: Annotated[int, Label(Period.T3.label, unit=" s")]
    amount: Annotated[Decimal, Label(_("Amount"))]


class TrafficLine(BaseModel, frozen=True):
    """All the seconds of one period at one price."""

    period: Period
    price: Decimal
    seconds: int

    @property
    def figure(self) -> Figure:
        amount = round_half_up(Fraction(self.price) * self.seconds / 60)
        step = Phrase(
            "{period}: {seconds} s × {price} / 60 = {result}.",
            period=self.period.name,
            seconds=self.seconds,
            price=self.price,
            result=amount,
            clause="Tabela 10",
        )
        return Figure(amount=amount, steps=[step])


def rate_calls(request: CallsInput, tariff: Tariff) -> RatedCalls:
    seconds = dict.fromkeys(Period, 0)
    for call in request.calls:
        if call.direction is Direction.OUT:
            continue
        start, length = (
            tariff.region.local(call.start).astimezone(UTC).replace(microsecond=0),
            ceil(call.seconds),
        )
        if request.boundary is Boundary.START:
            seconds[period_at(start, tariff)] += length
            continue
        whole = Interval(start, start + timedelta(seconds=length))
        seconds[Period.T3] += length
        first, last = (tariff.region.date_of(moment) for moment in (whole.start, whole.end))
        for day in (first + n * DAY for n in range(Span(first, last).days)):
            period, daytime = _daytime(day, tariff)
            in_daytime = int(daytime.overlap(whole).length.total_seconds())
            seconds[period] += in_daytime
            seconds[Period.T3] -= in_daytime
    return rated(
        [
            TrafficLine(period=period, price=price_of(period, tariff), seconds=count)
            for period, count in seconds.items()
        ]
    )


def rated(lines: Sequence[TrafficLine]) -> RatedCalls:
    t1, t2, t3 = (sum(line.seconds for line in lines if line.period is period) for period in Period)
    return RatedCalls(
        t1_seconds=t1,
        t2_seconds=t2,
        t3_seconds=t3,
        amount=total(line.figure.amount for line in lines),
        steps=[step for line in lines for step in line.figure.steps],
    )


def price_of(period: Period, tariff: Tariff) -> Decimal:
    return tariff.value("calls", period, "price")


def period_at(moment: datetime, tariff: Tariff) -> Period:
    period, daytime = _daytime(tariff.region.date_of(moment), tariff)
    return period if daytime.start <= moment < daytime.end else Period.T3


def working_days(tariff: Tariff) -> Calendar:
    return tariff.calendar(dict.fromkeys(MONDAY_TO_FRIDAY, "daytime"))


def _daytime(day: date, tariff: Tariff) -> tuple[Period, Interval]:
    midnight = start_of(day, tariff.region.zone)
    opens, closes = (
        midnight + tariff.hours("hours", "daytime", end) for end in ("opens", "closes")
    )
    is_working_day = day.weekday() in MONDAY_TO_FRIDAY and not tariff.region.is_holiday(day)
    return Period.T1 if is_working_day else Period.T2, Interval(opens, closes)


RULE = Rule(
    "interconnect.rate_calls",
    _("Rating calls"),
    _("The seconds of some calls in each tariff period, and what they cost."),
    CallsInput,
    RatedCalls,
    rate_calls,
)
