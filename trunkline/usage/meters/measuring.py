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
    return days


def measure(period: MeteredDays, *, is_first: bool) -> Measurement:
    """`is_first` says that the meter was not there on the day before."""
    meter, service_id = period.meter, period.version.service_id
    if meter.kind == MeterKind.SAMPLES:
        return _of_samples(period, standing_samples(service_id, meter.key, period.days))
    standing = standing_values(service_id, meter.key, days_read(meter.kind, period.days))
    if meter.kind == MeterKind.COUNTER:
        return _of_counter(period, list(standing.values()), is_first)
    return _of_quantity(period, list(standing.values()))


def _of_quantity(period: MeteredDays, readings: list[MeterReading]) -> Measurement:
    if not readings:
        return Measurement()
    reading = max(readings, key=lambda each: each.pk)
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
        "Samples: {count}, on {covered} of {days} days.",
        count=len(samples),
        covered=len(by_day),
        days=period.days.days,
    )
    return Measurement(Measured(samples=samples), len(by_day) == period.days.days, [step])
