"""The readings that stand, and what they say of a month."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from trunkline.core.money import trimmed
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.usage.meters.models import MeterReading, with_unit
from trunkline.usage.meters.periods import MeteredDays
from trunkline.usage.meters.terms import Measured, MeterKind, Sample

ALL_DAYS = Span(date.min, date.max)


@dataclass(frozen=True)
class Measurement:
    """What is known of a month's use. Without readings, it has nothing `measured`."""

    measured: Measured | None = None
    is_complete: bool = False
    steps: list[Phrase] = field(default_factory=list)


def standing_values(service_id: int, meter: str, days: Span) -> dict[date, MeterReading]:
    """In the order of the days."""
    rows = MeterReading.objects.filter(
        service=service_id, meter=meter, day__range=(days.first, days.last)
    )
    latest = {row.day: row for row in rows.defer("samples").order_by("day", "pk")}
    return {day: row for day, row in latest.items() if row.value is not None}


def standing_quantities(periods: list[MeteredDays], days: Span) -> dict[date, MeterReading]:
    """Of one meter's periods in these days' months, by each period's first day.

    A correction can move that day, so a reading goes by its month and its customer.
    """
    months = Span(days.first.replace(day=1), Span.period_of(days.last).last)
    rows = MeterReading.objects.filter(
        service=periods[0].version.service_id,
        meter=periods[0].meter.key,
        day__range=(months.first, months.last),
    )
    by_month: dict[date, list[MeteredDays]] = defaultdict(list)
    for period in periods:
        by_month[period.days.first.replace(day=1)].append(period)
    latest = {}
    for row in rows.defer("samples").order_by("pk"):
        of_month = by_month[row.day.replace(day=1)]
        theirs = [each for each in of_month if each.version.agreement_id == row.agreement_id]
        if found := theirs or [
            each for each in of_month if each.days.first <= row.day <= each.days.last
        ]:
            latest[found[0].days.first] = row
    return {day: row for day, row in sorted(latest.items()) if row.value is not None}


def standing_samples(service_id: int, meter: str, days: Span) -> dict[date, dict[str, Sample]]:
    """By day, and then by instant, both in order."""
    rows = MeterReading.objects.filter(
        service=service_id, meter=meter, day__range=(days.first, days.last)
    )
    texts: dict[date, dict[str, list[str]]] = defaultdict(dict)
    for day, samples in rows.order_by("day", "pk").values_list("day", "samples"):
        if samples:
            texts[day].update(samples)
        else:
            texts.pop(day, None)
    return {
        day: {at: Sample(*map(Decimal, rates)) for at, rates in sorted(samples.items())}
        for day, samples in texts.items()
    }


def days_read(kind: str, days: Span) -> Span:
    """The days whose readings bear on these. A counter starts from the month before."""
    if kind == MeterKind.COUNTER:
        return Span((days.first - DAY).replace(day=1), days.last)
    if kind == MeterKind.QUANTITY:
        return Span.period_of(days.first)
    return days


def measure(period: MeteredDays, periods: list[MeteredDays]) -> Measurement:
    """One of a service's `periods`."""
    meter, service_id = period.meter, period.version.service_id
    periods = [each for each in periods if each.meter.key == meter.key]
    if meter.kind == MeterKind.SAMPLES:
        return _of_samples(period, standing_samples(service_id, meter.key, period.days))
    if meter.kind == MeterKind.COUNTER:
        standing = standing_values(service_id, meter.key, days_read(meter.kind, period.days))
        is_first = all(each.days.last != period.days.first - DAY for each in periods)
        return _of_counter(period, list(standing.values()), is_first)
    return _of_quantity(period, standing_quantities(periods, period.days).get(period.days.first))


def _of_quantity(period: MeteredDays, reading: MeterReading | None) -> Measurement:
    if not reading:
        return Measurement()
    assert reading.value is not None
    recorded_on = period.version.agreement.offer.region.date_of(reading.recorded_at)
    step = Phrase("Measured: {quantity}.", quantity=with_unit(reading.value, period.meter.unit))
    return Measurement(Measured(reading.value), recorded_on >= period.days.last, [step])


def _of_counter(period: MeteredDays, readings: list[MeterReading], is_first: bool) -> Measurement:
    """A month starts from the reading with which the last one closed, so no use counts twice."""
    days = period.days
    within = [each for each in readings if each.day >= days.first]
    openings = [each for each in readings if each.day < days.first] or within[: int(is_first)]
    if not (openings and within) or openings[-1] == within[-1]:
        return Measurement()
    opening, closing = openings[-1], within[-1]
    assert opening.value is not None
    assert closing.value is not None
    used = trimmed(closing.value - opening.value)
    step = Phrase(
        "The counter's {closing} on {last}, less its {opening} on {first} = {quantity}.",
        closing=closing.value,
        last=closing.day,
        opening=opening.value,
        first=opening.day,
        quantity=with_unit(used, period.meter.unit),
    )
    is_complete = opening.day <= days.first and closing.day == days.last
    return Measurement(Measured(used), is_complete, [step])


def _of_samples(period: MeteredDays, by_day: dict[date, dict[str, Sample]]) -> Measurement:
    if not by_day:
        return Measurement()
    samples = [sample for of_day in by_day.values() for sample in of_day.values()]
    step = Phrase(
        "Samples: {count}, on {covered} {covered:day|days} of {days}.",
        count=len(samples),
        covered=len(by_day),
        days=period.days.days,
    )
    return Measurement(Measured(samples=samples), len(by_day) == period.days.days, [step])
