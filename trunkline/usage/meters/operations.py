from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.imports.reports import Outcome
from trunkline.orders.models import Service
from trunkline.spreadsheets.tables import plain
from trunkline.usage.meters.charging import settle
from trunkline.usage.meters.logbook import Logbook, ReadingLogbook, SampleLogbook
from trunkline.usage.meters.measuring import standing_quantities, standing_samples, standing_values
from trunkline.usage.meters.models import MeteredMonth
from trunkline.usage.meters.periods import meters_of
from trunkline.usage.meters.terms import METER_TERMS, Meter, MeterKind

READ = (MeterKind.QUANTITY, MeterKind.COUNTER)
SAMPLED = (MeterKind.SAMPLES,)
MOST_SAMPLES_AT_ONCE = 50_000
_NO_METER = _("This service has no such meter.")


def meters_of_kinds(service: Service, kinds: Collection[MeterKind]) -> list[Meter]:
    return [meter for meter in meters_of(service) if meter.kind in kinds]


def _for_meters(kinds: Collection[MeterKind]) -> Transition:
    return Transition(
        Permission.BILL,
        None,
        when=lambda service: bool(meters_of_kinds(service, kinds)),
        unless=_NO_METER,
    )


RECORD_READING, RECORD_SAMPLES = _for_meters(READ), _for_meters(SAMPLED)
WITHDRAW = _for_meters([*MeterKind])
ACCEPT = Transition(
    Permission.BILL,
    None,
    when=lambda service: (
        service.product_key in METER_TERMS
        and service.metered_months.filter(status__in=MeteredMonth.FLAGGED).exists()
    ),
    unless=_("No readings of this service are missing."),
)


def meter_named(service: Service, name: str, kinds: Collection[MeterKind]) -> Meter:
    """By its key or its label. The only one of its kind needs no name."""
    meters = meters_of_kinds(service, kinds)
    if not meters:
        raise InvalidInput(_NO_METER, field="meter")
    if not name and len(meters) == 1:
        return meters[0]
    by_word = {plain(str(word)): each for each in meters for word in (each.label, each.key)}
    if meter := {each.key: each for each in meters}.get(name) or by_word.get(plain(name) or name):
        return meter
    choices = ", ".join(each.key for each in meters)
    raise InvalidInput(_("Write one of: %(choices)s.") % {"choices": choices}, field="meter")


@transaction.atomic
def record_reading(
    *, actor: Actor, service: Service, meter: str, day: date, value: Decimal, reason: str = ""
) -> None:
    """A month's quantity, named by any of its days, or a counter's register as that day ended.

    Correcting one needs a `reason`. The same reading again changes nothing.
    """
    RECORD_READING.begin(actor, service)
    logbook = ReadingLogbook(service, meter_named(service, meter, READ))
    logbook.note(day, value, reason)
    logbook.require_rising(day)
    logbook.save(actor)


@transaction.atomic
def record_samples(
    *,
    actor: Actor,
    service: Service,
    meter: str,
    samples: Sequence[tuple[datetime, Decimal, Decimal]],
    reason: str = "",
) -> Counter[Outcome]:
    """Each is a time with its inbound and outbound rates, and corrects any other of that time."""
    RECORD_SAMPLES.begin(actor, service)
    if len(samples) > MOST_SAMPLES_AT_ONCE:
        message = _("Give at most %(limit)s samples at once.") % {"limit": MOST_SAMPLES_AT_ONCE}
        raise InvalidInput(message, field="samples")
    logbook = SampleLogbook(service, meter_named(service, meter, SAMPLED))
    outcomes = Counter[Outcome]()
    for place, sample in enumerate(samples):
        try:
            outcomes[logbook.note(*sample)] += 1
        except InvalidInput as fault:
            raise InvalidInput(fault.message, field=f"samples.{place}.{fault.field}") from None
    logbook.save(actor, reason)
    return outcomes


@transaction.atomic
def record_sample(
    *,
    actor: Actor,
    service: Service,
    meter: str,
    time: datetime,
    inbound: Decimal,
    outbound: Decimal,
    reason: str = "",
) -> None:
    RECORD_SAMPLES.begin(actor, service)
    logbook = SampleLogbook(service, meter_named(service, meter, SAMPLED))
    logbook.note(time, inbound, outbound)
    logbook.save(actor, reason)


@transaction.atomic
def withdraw_readings(
    *, actor: Actor, service: Service, meter: str, first_day: date, last_day: date, reason: str
) -> None:
    """All of those days. A month's quantity goes if any day of the month is among them."""
    WITHDRAW.begin(actor, service)
    if last_day < first_day:
        raise InvalidInput(_("The last day comes before the first."), field="last_day")
    logbook = Logbook(service, meter_named(service, meter, [*MeterKind]))
    key, kind = logbook.meter.key, logbook.meter.kind
    if kind == MeterKind.QUANTITY:
        begins = logbook.period_on(first_day).days.first
        first_day = begins if begins.replace(day=1) == first_day.replace(day=1) else first_day
        begun = standing_quantities(logbook.periods, logbook.days)
        days = [day for day in begun if first_day <= day <= max(first_day, last_day)]
    else:
        standing = standing_samples if kind == MeterKind.SAMPLES else standing_values
        days = list(standing(service.pk, key, Span(first_day, last_day)))
    if not days:
        raise InvalidInput(_("Nothing is recorded for these days."), field="first_day")
    sentence = Phrase(
        "{meter}: the readings from {first} to {last} are withdrawn.",
        meter=logbook.meter.label,
        first=days[0],
        last=logbook.period_on(days[-1]).days.last if kind == MeterKind.QUANTITY else days[-1],
    )
    logbook.tell(actor, days[-1], sentence, reason)
    logbook.write([logbook.row(actor, day, reason) for day in days])


@transaction.atomic
def accept_month(*, actor: Actor, service: Service, month: MeteredMonth, reason: str) -> None:
    """It is no longer flagged. What it costs still follows its readings, also later ones."""
    ACCEPT.begin(actor, service)
    flagged = service.metered_months.filter(pk=month.pk, status__in=MeteredMonth.FLAGGED)
    if not flagged.update(is_accepted=True):
        raise WrongState(_("No readings of this month are missing."), field="month")
    sentence = Phrase(
        "{meter}: no more readings are expected from {first} to {last}.",
        meter=month.label,
        first=month.first_day,
        last=month.last_day,
    )
    timeline.record(service.as_held_under(month.agreement), actor, sentence, remark=reason)
    settle(service, month.month)
