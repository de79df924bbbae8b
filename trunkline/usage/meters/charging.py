"""A month's charge for use is worked out whole from the readings that stand."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from django.db.models import QuerySet

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule
from trunkline.billing.charges.operations import post_charge
from trunkline.billing.differences.derivations import Derivation
from trunkline.billing.models import Charge, Stream
from trunkline.core.calendars import start_of
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Service
from trunkline.orders.services.operations import billed_item
from trunkline.usage.meters.measuring import Measurement, measure
from trunkline.usage.meters.models import MeteredMonth
from trunkline.usage.meters.periods import MeteredDays, metered_days, meters_of
from trunkline.usage.meters.terms import METER_TERMS, MeterCharge

_Status = MeteredMonth.Status


class MeteredMonthEnded(Event, frozen=True):
    service_id: int


def settle(service: Service, since: date) -> None:
    """A locked service's months from that day's on, and any that has begun or ended meanwhile."""
    since, today = since.replace(day=1), service.agreement.today
    periods = metered_days(service)
    months = {_key(month): month for month in service.metered_months.order_by("month")}
    for period in periods:
        month = months.pop(period.key, None) or _new_month(service, period)
        is_stale = month.status in (_Status.RUNNING, _Status.VOID) or month.days != period.days
        if is_stale or month.month >= since:
            _settle_month(month, period, periods)
    for month in months.values():
        if month.status != _Status.VOID:
            _settle_month(month, None, periods)
    if (service.ended_on or today) >= today and meters_of(service):
        ends = [each.days.last for each in periods if each.days.last >= today]
        at = start_of(min([*ends, Span.period_of(today).last]) + DAY, service.agreement.zone)
        schedule(MeteredMonthEnded(service_id=service.pk), at=at, key=f"meters:{service.pk}")


def charges_of(month: MeteredMonth) -> QuerySet[Charge]:
    return Charge.objects.filter(
        item_reference=month.service.reference, source__startswith=month.source_prefix
    ).order_by("pk")


def _key(month: MeteredMonth) -> tuple[str, date, int]:
    return month.meter, month.month, month.agreement_id


def _new_month(service: Service, period: MeteredDays) -> MeteredMonth:
    meter, days = period.meter, period.days
    return service.metered_months.create(
        agreement=period.version.agreement,
        meter=meter.key,
        label=meter.label,
        kind=meter.kind,
        unit=meter.unit,
        month=days.first.replace(day=1),
        first_day=days.first,
        last_day=days.last,
    )


def _settle_month(
    month: MeteredMonth, period: MeteredDays | None, periods: list[MeteredDays]
) -> None:
    """Without a `period`, the meter has turned out not to be there in that month."""
    found, owed = Measurement(), []
    month.status = _Status.VOID
    if period:
        meter, days = period.meter, period.days
        found = measure(period, periods)
        month.label, month.kind, month.unit = meter.label, meter.kind, meter.unit
        month.first_day, month.last_day = days.first, days.last
        month.status = _status(month, found)
        if found.measured and month.status != _Status.RUNNING:
            terms = METER_TERMS[month.service.product_key]
            owed = list(terms.charges(period.version, meter, days, found.measured))
    month.sample_count = len(found.measured.samples) if found.measured else 0
    month.quantity = found.measured.quantity if found.measured and not month.sample_count else None
    _post(month, period, owed, found.steps)
    month.save()


def _status(month: MeteredMonth, found: Measurement) -> str:
    if month.last_day >= month.agreement.today:
        return _Status.RUNNING
    if found.is_complete or month.is_accepted:
        return _Status.SETTLED
    return _Status.INCOMPLETE if found.measured else _Status.MISSING


def _post(
    month: MeteredMonth, period: MeteredDays | None, owed: list[MeterCharge], basis: list[Phrase]
) -> None:
    """A line that was charged and is no longer owed is taken back."""
    posted = list(charges_of(month).defer("steps"))
    nothing = Figure(amount=ZERO, steps=[Phrase("Nothing is owed for this now.")])
    lines = {each.source: (each.description, nothing) for each in posted}
    lines |= {month.source_prefix + line.key: (line.label, line.figure) for line in owed}
    if not lines:
        month.amount = ZERO if month.status == _Status.SETTLED else None
        return
    service = month.service.as_held_under(month.agreement)
    item = billed_item(service, period.version.price_list if period else None)
    if month.agreement_id != month.service.agreement_id:
        item = replace(item, heading=service.label)
    for source, (label, figure) in lines.items():
        post_charge(
            item=item,
            source=source,
            description=label,
            figure=Figure(amount=figure.amount, steps=[*basis, *figure.steps]),
            covers_from=month.first_day,
            occurred_on=month.last_day,
            stream=Stream.USAGE,
        )
    month.amount = total(charges_of(month).values_list("amount", flat=True))
    if month.amount != total(each.amount for each in posted):
        sentence = Phrase(
            "{meter} from {first} to {last} comes to {amount}.",
            meter=month.label,
            first=month.first_day,
            last=month.last_day,
            amount=Money(month.amount, month.currency),
        )
        timeline.record(service, SYSTEM, sentence)


def _months_over() -> Iterable[int]:
    return MeteredMonth.objects.exclude(status=_Status.RUNNING).values_list("pk", flat=True)


def _settle_again(month_id: int) -> None:
    service = Service.objects.get(metered_months=month_id)
    lock(service)
    month, periods = service.metered_months.get(pk=month_id), metered_days(service)
    _settle_month(month, next((each for each in periods if each.key == _key(month)), None), periods)


METERED_USE = Derivation(_months_over, _settle_again)
