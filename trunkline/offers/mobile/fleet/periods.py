"""Working a period out afresh whenever its records, SIMs or destinations change, and closing it."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.core.calendars import start_of
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.mobile.bundles.operations import settle_bundles
from trunkline.offers.mobile.contract_end import watch_contract_end
from trunkline.offers.mobile.fleet.bills import keep_bills
from trunkline.offers.mobile.fleet.charging import charge, summed_lines
from trunkline.offers.mobile.fleet.rating import rate_fleet
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.offers.mobile.product_keys import OFFER_KEY, PERIOD_MONTHS
from trunkline.orders.models import Order
from trunkline.orders.ordering.events import OrderClosed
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
        _rework(agreement, [_period_of(agreement, day) for day in event.months])


@subscribe(OrderClosed, _("Price the fleet's usage"), name="mobile.rate_changed_fleet")
def rate_changed_fleet(event: OrderClosed) -> None:
    order = Order.objects.select_related("agreement").get(pk=event.order_id)
    agreement = order.agreement
    if agreement.offer_key == OFFER_KEY and order.delivered_on:
        _rework_since(agreement, order.delivered_on)


@subscribe(FleetMovedIn, _("Price the fleet's usage"), name="mobile.rate_moved_in_fleet", slow=True)
def rate_moved_in_fleet(event: FleetMovedIn) -> None:
    _rework_since(Agreement.objects.get(pk=event.agreement_id), event.since)


def _rework_since(agreement: Agreement, day: date) -> None:
    lock(agreement)
    since = [_period_of(agreement, month.first) for month in Span(day, agreement.today).months()]
    _rework(agreement, [*since, *_with_waiting_records(agreement)])
    watch_contract_end(agreement)


@subscribe(
    DestinationsChanged,
    _("Price the fleet's usage"),
    name="mobile.rate_new_destinations",
    slow=True,
)
def rate_new_destinations(event: DestinationsChanged) -> None:
    for agreement in Agreement.objects.filter(provider=event.provider_id, offer_key=OFFER_KEY):
        lock(agreement)
        still_open = FleetPeriod.objects.filter(agreement=agreement, status=_Status.OPEN)
        _rework(agreement, [*still_open, *_with_waiting_records(agreement)])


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
    if period.status == _Status.OPEN:
        _rework(agreement, [period])
    if following <= (agreement.ends_on or date.max):
        _rework(agreement, [_period_of(agreement, following)])
    watch_contract_end(agreement)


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
    for period in sorted(set(periods), key=lambda each: each.first_day):
        _rate(period)
    settle_bundles(agreement)


def _rate(period: FleetPeriod) -> None:
    agreement, was_closed, before = (
        period.agreement,
        period.status == _Status.CLOSED,
        (period.total, period.waiting_records),
    )
    fleet = rate_fleet(agreement, period.span)
    if not was_closed:
        period.concession_tax = agreement.offer_terms.concession_tax
    period.status = _Status.CLOSED if agreement.today > period.span.last else _Status.OPEN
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
