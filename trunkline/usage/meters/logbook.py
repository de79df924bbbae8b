"""Checking new readings against those that stand, whether they come by hand, API or file."""

from collections import defaultdict
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author
from trunkline.activity import timeline
from trunkline.core import clock, formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.money import trimmed
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import YEARS, require_within
from trunkline.imports.reports import Outcome
from trunkline.orders.models import Service
from trunkline.spreadsheets.numbers import LARGEST
from trunkline.usage.meters.charging import settle
from trunkline.usage.meters.measuring import (
    ALL_DAYS,
    standing_quantities,
    standing_samples,
    standing_values,
)
from trunkline.usage.meters.models import MeterReading, with_unit
from trunkline.usage.meters.periods import MeteredDays, metered_days
from trunkline.usage.meters.terms import Meter, MeterKind, Sample

READING_PLACES, SAMPLE_PLACES = 6, 15
# One a minute, on the day when the clocks go back.
MOST_SAMPLES_A_DAY = 1500


class Noted(NamedTuple):
    outcome: Outcome
    sentence: Phrase


class Logbook:
    """One meter of one service. What is noted in it counts once it is saved, under the lock."""

    def __init__(self, service: Service, meter: Meter) -> None:
        self.service, self.meter = service, meter
        self.region, self.today = service.agreement.offer.region, service.agreement.today
        begun = (each for each in metered_days(service) if each.days.first <= self.today)
        self.periods = [each for each in begun if each.meter.key == meter.key]
        if not self.periods:
            raise InvalidInput(_("This meter has had no day in service yet."), field="meter")
        self.days = Span(self.periods[0].days.first, min(self.periods[-1].days.last, self.today))

    def period_on(self, day: date) -> MeteredDays:
        """Or else the nearest of that month, or of any."""

        def distance(period: MeteredDays) -> tuple[bool, int]:
            first, last = period.days.first, period.days.last
            is_other_month = first.replace(day=1) != day.replace(day=1)
            return is_other_month, max((first - day).days, (day - last).days)

        return min(self.periods, key=distance)

    def row(self, actor: Actor, day: date, reason: str, **content: object) -> MeterReading:
        return MeterReading(
            agreement=self.period_on(day).version.agreement,
            service=self.service,
            meter=self.meter.key,
            day=day,
            reason=reason,
            recorded_by=author(actor),
            **content,
        )

    def tell(self, actor: Actor, day: date, sentence: Phrase, reason: str) -> None:
        held = self.service.as_held_under(self.period_on(day).version.agreement)
        timeline.record(held, actor, sentence, remark=reason)

    def write(self, rows: list[MeterReading]) -> None:
        if rows:
            MeterReading.objects.bulk_create(rows, batch_size=100)
            settle(self.service, min(row.day for row in rows))


class ReadingLogbook(Logbook):
    """Of a meter that gives a month's quantity, or of a counter."""

    def __init__(self, service: Service, meter: Meter) -> None:
        super().__init__(service, meter)
        if meter.kind == MeterKind.QUANTITY:
            standing = standing_quantities(self.periods, self.days)
        else:
            standing = standing_values(service.pk, meter.key, ALL_DAYS)
        self._values = {day: row.value for day, row in standing.items() if row.value is not None}
        self._new: dict[date, tuple[Phrase, str]] = {}

    def day_named_by(self, day: date) -> date:
        """A month's quantity is kept under its first day in service."""
        if self.meter.kind == MeterKind.COUNTER:
            return require_within(day, Span(self.days.first - DAY, self.days.last), "day")
        months = Span(self.days.first.replace(day=1), Span.period_of(self.days.last).last)
        first = self.period_on(require_within(day, months, "day")).days.first
        if first.replace(day=1) != day.replace(day=1):
            raise InvalidInput(_("The service did not have this meter in that month."), field="day")
        return first

    def note(self, day: date, value: Decimal, reason: str) -> Noted:
        day, value = self.day_named_by(day), _checked(value, READING_PLACES, "value")
        former, sentence = self._values.get(day), self._described(day, value)
        if former == value:
            return Noted(Outcome.UNCHANGED, sentence)
        if former is not None:
            old = with_unit(former, self.meter.unit)
            if not reason.strip():
                message = _("%(old)s is recorded already. Say why it is corrected.") % {"old": old}
                raise InvalidInput(message, field="reason")
            sentence = Phrase("{reading} This corrects {old}.", reading=sentence, old=old)
        self._values[day], self._new[day] = value, (sentence, reason)
        return Noted(Outcome.ADDED if former is None else Outcome.CHANGED, sentence)

    def require_rising(self, day: date) -> None:
        """Once all is noted, since one file may correct several of a counter's readings."""
        if self.meter.kind != MeterKind.COUNTER:
            return
        value = self._values[day]
        for other, known in sorted(self._values.items()):
            if (other < day and known > value) or (other > day and known < value):
                message = _("A counter only rises, and it stood at %(value)s on %(day)s.")
                facts = {"value": with_unit(known, self.meter.unit), "day": formatting.day(other)}
                raise InvalidInput(message % facts, field="value")

    def save(self, actor: Actor) -> None:
        rows = []
        for day, (sentence, reason) in sorted(self._new.items()):
            self.tell(actor, day, sentence, reason)
            rows.append(self.row(actor, day, reason, value=self._values[day]))
        self.write(rows)

    def _described(self, day: date, value: Decimal) -> Phrase:
        label, quantity = self.meter.label, with_unit(value, self.meter.unit)
        if self.meter.kind == MeterKind.COUNTER:
            return Phrase(
                "{meter}: the counter stood at {quantity} on {day}.",
                meter=label,
                quantity=quantity,
                day=day,
            )
        return Phrase(
            "{meter}: {quantity} from {first} to {last}.",
            meter=label,
            quantity=quantity,
            first=day,
            last=self.period_on(day).days.last,
        )


class SampleLogbook(Logbook):
    """Of a meter that takes samples. It reads only the days that are touched."""

    def __init__(self, service: Service, meter: Meter) -> None:
        super().__init__(service, meter)
        self._now = clock.now()
        self._standing: dict[date, dict[str, Sample]] = {}
        self._new: dict[date, dict[str, Sample]] = defaultdict(dict)
        self._seen: dict[str, Sample] = {}
        self._added = self._corrected = 0
        self._begins_a_day = False

    def has_seen(self, moment: datetime) -> bool:
        return _instant(moment) in self._seen

    def note(self, moment: datetime, inbound: Decimal, outbound: Decimal) -> Outcome:
        """A time without an offset is the offer's."""
        day, at = self._placed(moment)
        sample = Sample(
            _checked(inbound, SAMPLE_PLACES, "inbound"),
            _checked(outbound, SAMPLE_PLACES, "outbound"),
        )
        if self._seen.setdefault(at, sample) != sample:
            raise InvalidInput(_("This time is given twice, with different rates."), field="time")
        if day not in self._standing:
            found = standing_samples(self.service.pk, self.meter.key, Span(day, day))
            self._standing[day] = found.get(day, {})
        standing = self._standing[day]
        if (former := standing.get(at)) == sample:
            return Outcome.UNCHANGED
        if former is None and len(standing) >= MOST_SAMPLES_A_DAY:
            message = _("A day takes at most %(limit)s samples.") % {"limit": MOST_SAMPLES_A_DAY}
            raise InvalidInput(message, field="time")
        self._begins_a_day |= not standing
        standing[at] = self._new[day][at] = sample
        self._added += former is None
        self._corrected += former is not None
        return Outcome.ADDED if former is None else Outcome.CHANGED

    @property
    def summary(self) -> Phrase | None:
        if not self._new:
            return None
        return Phrase(
            "{meter}: samples from {first} to {last}. Added: {added}. Corrected: {corrected}.",
            meter=self.meter.label,
            first=min(self._new),
            last=max(self._new),
            added=self._added,
            corrected=self._corrected,
        )

    def save(self, actor: Actor, reason: str) -> None:
        # A poller that sends each sample as it comes gets one entry a day.
        if (summary := self.summary) and (self._begins_a_day or self._corrected or reason):
            self.tell(actor, max(self._new), summary, reason)
        rows = []
        for day, samples in sorted(self._new.items()):
            texts = {at: [f"{rate:f}" for rate in rates] for at, rates in samples.items()}
            rows.append(self.row(actor, day, reason, samples=texts, sample_count=len(texts)))
        self.write(rows)

    def _placed(self, moment: datetime) -> tuple[date, str]:
        if moment.year not in YEARS:
            raise InvalidInput(_("Check the year."), field="time")
        local = self.region.local(moment)
        if local.astimezone(UTC).astimezone(local.tzinfo).time() != local.time():
            message = _("The clocks skipped this time. If it is in UTC, end it with Z.")
            raise InvalidInput(message, field="time")
        if local > self._now:
            raise InvalidInput(_("This time is still to come."), field="time")
        return require_within(local.date(), self.days, "time"), _instant(local)


def _instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds").replace("+00:00", "Z")


def _checked(value: Decimal, places: int, field: str) -> Decimal:
    if not (value := Decimal(value)).is_finite():
        raise InvalidInput(_("This is not a number."), field=field)
    if value < 0:
        raise InvalidInput(_("This cannot be negative."), field=field)
    if value >= LARGEST:
        raise InvalidInput(_("This number is too large."), field=field)
    if value != (rounded := round(value, places)):
        message = str(Phrase("Give at most {count} {count:decimal|decimals}.", count=places))
        raise InvalidInput(message, field=field)
    return trimmed(abs(rounded))
