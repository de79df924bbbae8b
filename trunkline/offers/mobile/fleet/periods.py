"""Working a period out afresh whenever its records, SIMs or destinations change, and closing it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import Min, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.billing.events import LastDayChanged
from trunkline.core.calendars import start_of
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.mobile.bundles.operations import settle_bundles
from trunkline.offers.mobile.choices import Unplaced
from trunkline.offers.mobile.fleet.bills import keep_bills
from trunkline.offers.mobile.fleet.charging import charge, summed_lines
from trunkline.offers.mobile.fleet.rating import rate_fleet
from trunkline.offers.mobile.models import Destination, FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY, PERIOD_MONTHS
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.services.agreement_end import watch_last_day
from trunkline.orders.services.events import ServicesCorrected
from trunkline.usage.events import UsageChanged

WAITING_KEPT = 200
_Status = FleetPeriod.Status


class FleetPeriodEnded(Event, frozen=True):
    period_id: int


class FleetMovedIn(Event, frozen=True):
    agreement_id: int
    since: date


class DestinationsChanged(Event, frozen=True):
    provider_id: int


@subscribe(UsageChanged, _("Price the fleet's usage"), name="mobile.rate_changed_usage", slow=True)
def rate_changed_usage(event: UsageChanged) -> None:
    agreement = Agreement.objects.get(pk=event.agreement_id)
    if agreement.offer_key == OFFER_KEY:
        lock(agreement)
        _rework(
            agreement, [_period_of(agreement, day) for day in _in_term(agreement, event.months)]
        )


def _in_term(agreement: Agreement, days: Iterable[date]) -> list[date]:
    """A record with a stray date opens no period. It is rated if its period is opened later."""
    started = Service.objects.filter(agreement=agreement).values_list("started_on", flat=True)
    first = min([agreement.today, *started.order_by("started_on")[:1]])
    last = min(agreement.today, agreement.ends_on or date.max)
    known = set(FleetPeriod.objects.filter(agreement=agreement).values_list("first_day", flat=True))
    spans = (Span.period_of(day, PERIOD_MONTHS) for day in days)
    return [s.first for s in spans if s.first in known or (s.last >= first and s.first <= last)]


@subscribe(OrderClosed, _("Price the fleet's usage"), name="mobile.rate_changed_fleet")
def rate_changed_fleet(event: OrderClosed) -> None:
    order = Order.objects.select_related("agreement").get(pk=event.order_id)
    agreement = order.agreement
    if agreement.offer_key == OFFER_KEY and order.delivered_on:
        _rework_since(agreement, order.delivered_on)


@subscribe(ServicesCorrected, _("Price the fleet's usage"), name="mobile.rate_corrected_fleet")
def rate_corrected_fleet(event: ServicesCorrected) -> None:
    agreement = Agreement.objects.get(pk=event.agreement_id)
    if agreement.offer_key == OFFER_KEY:
        _rework_since(agreement, event.since)


@subscribe(FleetMovedIn, _("Price the fleet's usage"), name="mobile.rate_moved_in_fleet", slow=True)
def rate_moved_in_fleet(event: FleetMovedIn) -> None:
    _rework_since(Agreement.objects.get(pk=event.agreement_id), event.since)


def _rework_since(agreement: Agreement, day: date) -> None:
    lock(agreement)
    since = [_period_of(agreement, month.first) for month in Span(day, agreement.today).months()]
    _rework(agreement, [*since, *_with_waiting_records(agreement)])
    watch_last_day(agreement)
    # Calls to the administration's SIMs under this contract are on-net under its others too.
    others = Agreement.objects.filter(
        customer=agreement.customer_id, provider=agreement.provider_id, offer_key=OFFER_KEY
    )
    for other in others.exclude(pk=agreement.pk):
        rated = FleetPeriod.objects.filter(
            agreement=other, first_day__gte=Span.period_of(day, PERIOD_MONTHS).first
        )
        if months := list(rated.values_list("first_day", flat=True)):
            publish(UsageChanged(agreement_id=other.pk, months=months))


@subscribe(LastDayChanged, _("Price the fleet's usage"), name="mobile.rate_new_last_day", slow=True)
def rate_new_last_day(event: LastDayChanged) -> None:
    agreement = Agreement.objects.get(pk=event.agreement_id)
    if (
        agreement.offer_key == OFFER_KEY
        and FleetPeriod.objects.filter(agreement=agreement).exists()
    ):
        _rework_since(agreement, min(event.since, agreement.today))


def rework_period(period_id: int) -> None:
    period = FleetPeriod.objects.get(pk=period_id)
    lock(period.agreement)
    lock(period)
    _rate(period)


@subscribe(
    DestinationsChanged,
    _("Price the fleet's usage"),
    name="mobile.rate_new_destinations",
    slow=True,
)
def rate_new_destinations(event: DestinationsChanged) -> None:
    for agreement in Agreement.objects.filter(provider=event.provider_id, offer_key=OFFER_KEY):
        lock(agreement)
        concerned = FleetPeriod.objects.filter(
            Q(status=_Status.OPEN) | Q(had_unplaced_numbers=True), agreement=agreement
        )
        _rework(agreement, [*concerned, *_with_waiting_records(agreement)])


@subscribe(
    FleetPeriodEnded,
    _("Close the fleet's billing period"),
    name="mobile.close_fleet_period",
    slow=True,
)
def close_fleet_period(event: FleetPeriodEnded) -> None:
    period = FleetPeriod.objects.get(pk=event.period_id)
    agreement, following = period.agreement, period.span.last + DAY
    lock(agreement)
    lock(period)
    # After a long stop of the workers, more than one period has begun since.
    begun = Span(following, min(agreement.today, agreement.ends_on or date.max))
    due = [period] if period.status == _Status.OPEN else []
    _rework(agreement, [*due, *(_period_of(agreement, month.first) for month in begun.months())])
    watch_last_day(agreement)


def _period_of(agreement: Agreement, day: date) -> FleetPeriod:
    span = Span.period_of(day, PERIOD_MONTHS)
    period, is_new = FleetPeriod.objects.get_or_create(
        agreement=agreement,
        first_day=span.first,
        defaults={"reference": lambda: next_reference("FLT", day.year)},
    )
    if is_new and span.last >= agreement.today:
        schedule(
            FleetPeriodEnded(period_id=period.pk), at=start_of(span.last + DAY, agreement.zone)
        )
    return period


def _with_waiting_records(agreement: Agreement) -> QuerySet[FleetPeriod]:
    return FleetPeriod.objects.filter(agreement=agreement, waiting_records__gt=0)


def _rework(agreement: Agreement, periods: Iterable[FleetPeriod]) -> None:
    periods = set(periods)
    skipped = _open_skipped(agreement)
    for period in sorted({*periods, *skipped}, key=lambda each: each.first_day):
        _rate(period)
    for period in skipped:
        if period.status == _Status.CLOSED and period.total:
            sentence = Phrase("This period was opened late. The next run invoices it.")
            timeline.record(period, SYSTEM, sentence, private=True, tell=period.staff_addresses())
    settle_bundles(agreement)


def _open_skipped(agreement: Agreement) -> list[FleetPeriod]:
    """A fleet has every period from its first to today's, whatever became of their alarms."""
    known = dict(FleetPeriod.objects.filter(agreement=agreement).values_list("first_day", "sims"))
    first = min((day for day, sims in known.items() if sims), default=date.max)
    days = Span(first, min(agreement.today, agreement.ends_on or date.max))
    wanted = {Span.period_of(month.first, PERIOD_MONTHS).first for month in days.months()}
    return [_period_of(agreement, day) for day in sorted(wanted - known.keys())]


def _concession_tax(period: FleetPeriod) -> Decimal:
    """A period from before the fleet was moved in has the terms that it came with."""
    services = Service.objects.filter(agreement=period.agreement_id)
    moved_in_on = services.aggregate(first=Min("moved_in_on"))["first"] or date.min
    return period.agreement.offer_terms_on(max(period.span.last, moved_in_on)).concession_tax


def _rate(period: FleetPeriod) -> None:
    agreement, was_closed, before = (
        period.agreement,
        period.status == _Status.CLOSED,
        (period.total, period.waiting_records),
    )
    fleet = rate_fleet(agreement, period.span)
    if not was_closed:
        period.concession_tax = _concession_tax(period)
    period.status = _Status.CLOSED if agreement.today > period.span.last else _Status.OPEN
    if period.status == _Status.CLOSED:
        if not was_closed:
            period.last_destination_edit = Destination.last_edit()
        period.had_unplaced_numbers |= any(
            why == Unplaced.DESTINATION for why, _what in fleet.found.waiting
        )
    period.lines = summed_lines(fleet.sims, period.concession_tax)
    period.sims, period.total = len(fleet.sims), total(line.amount for line in period.lines)
    period.batches = [batch.model_dump(mode="json") for batch in fleet.found.batches]
    period.waiting_records = fleet.found.waiting.total()
    period.waiting = [
        {"why": why, "what": what, "records": count}
        for (why, what), count in fleet.found.waiting.most_common(WAITING_KEPT)
    ]
    period.save()
    keep_bills(period, fleet.sims)
    if period.status == _Status.CLOSED and (period.sims or was_closed):
        charge(period, fleet.sims)
        amount = Money(period.total, period.currency)
        if not was_closed:
            timeline.record(
                period, SYSTEM, Phrase("The period is over. It comes to {amount}.", amount=amount)
            )
        elif period.total != before[0]:
            timeline.record(
                period,
                SYSTEM,
                Phrase(
                    "It now comes to {amount}. Whatever was not invoiced goes on the next invoice.",
                    amount=amount,
                ),
            )
    if period.waiting_records > before[1]:
        sentence = Phrase(
            "Records that could not be placed: {count}.", count=period.waiting_records
        )
        timeline.record(period, SYSTEM, sentence, private=True, tell=period.staff_addresses())
