"""Keeping each month's sums up to date, and charging them once its reports are exchanged."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, subscribe
from trunkline.activity.printouts import issue_printout
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.events import LastDayChanged
from trunkline.billing.models import Charge, Stream
from trunkline.catalog.queries import price_list_for, tariffs_by_day
from trunkline.core.intervals import Interval
from trunkline.core.money import round_half_up
from trunkline.core.periods import DAY, Span, add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.interconnect.choices import Period
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.product_keys import OFFER_KEY
from trunkline.offers.interconnect.queries import lpss_of
from trunkline.offers.interconnect.rules.rate_calls import LONGEST_CALL, TrafficLine, rated
from trunkline.offers.interconnect.traffic.matching import (
    are_directions_reversed,
    lone_calls_by_day,
)
from trunkline.offers.interconnect.traffic.rating import Group, Rating, busy_hours, groups_of, rate
from trunkline.offers.interconnect.traffic.report import (
    REPORT_TEMPLATE,
    REPORT_TITLE,
    TrafficReport,
)
from trunkline.orders.models import Service
from trunkline.usage.engine import Engine, open_engine
from trunkline.usage.events import UsageChanged
from trunkline.usage.models import Side
from trunkline.usage.store import awaiting_rating, records_during

EXCHANGE = Transition(
    Permission.BILL,
    [TrafficMonth.Status.OPEN],
    TrafficMonth.Status.EXCHANGED,
    lambda month: month.is_over,
    _("The month is not over yet."),
)


class ReportsExchanged(Event, frozen=True):
    service_id: int


def month_of(service: Service, first_day: date) -> TrafficMonth:
    """The caller holds the service's lock."""
    return service.traffic_months.get_or_create(
        first_day=first_day,
        defaults={
            "agreement": service.agreement,
            "reference": lambda: next_reference("TRF", first_day.year),
        },
    )[0]


@subscribe(UsageChanged, _("Sum up traffic"), name="interconnect.sum_up_months", slow=True)
def sum_up_months(event: UsageChanged) -> None:
    service = lpss_of(Agreement.objects.get(pk=event.agreement_id))
    if service is None:
        return
    lock(service)
    in_service = Span(Span.period_of(service.started_on).first, service.ended_on or date.max)
    touched = {first for first in event.months if in_service.first <= first <= in_service.last}
    # A month's last calls run on into the busy hours of the next.
    following = service.traffic_months.filter(
        first_day__in=[add_months(first, 1) for first in touched]
    )
    with open_engine() as engine:
        for first_day in sorted({*touched, *following.values_list("first_day", flat=True)}):
            _sum_up(engine, month_of(service, first_day))


@subscribe(LastDayChanged, _("Sum up traffic"), name="interconnect.sum_up_last_months", slow=True)
def sum_up_last_months(event: LastDayChanged) -> None:
    agreement = Agreement.objects.get(pk=event.agreement_id)
    months = [month.first for month in Span(event.since, agreement.today).months()]
    if agreement.offer_key == OFFER_KEY and months:
        sum_up_months(UsageChanged(agreement_id=agreement.pk, months=months))


def rework_month(month_id: int) -> None:
    month = TrafficMonth.objects.get(pk=month_id)
    lock(month.service)
    with open_engine() as engine:
        _sum_up(engine, month)


def exchanged_months() -> Iterable[int]:
    exchanged = TrafficMonth.objects.filter(status=TrafficMonth.Status.EXCHANGED)
    return exchanged.exclude(agreement__in=awaiting_rating()).values_list("pk", flat=True)


@transaction.atomic
def exchange_reports(*, actor: User, month: TrafficMonth, exchanged_on: date) -> None:
    lock(month.service)
    EXCHANGE.begin(actor, month)
    if month.calls:
        # Its terms or prices may have changed after its last records came.
        with open_engine() as engine:
            _sum_up(engine, month)
    month.status = TrafficMonth.Status.EXCHANGED
    month.exchanged_on = require_within(
        exchanged_on, Span(month.span.last + DAY, month.agreement.today), "exchanged_on"
    )
    month.save()
    _charge(month)
    report = issue_printout(
        month,
        template=REPORT_TEMPLATE,
        title=REPORT_TITLE,
        filename=f"{month}.pdf",
        context={"report": TrafficReport(month)},
    )
    sentence = Phrase(
        "The report of {month} is exchanged. It comes to {amount}.",
        month=month.month,
        amount=Money(month.amount, month.currency),
    )
    timeline.record(month, actor, sentence, tell=month.customer_addresses(), enclose=[report])
    publish(ReportsExchanged(service_id=month.service_id))


def _sum_up(engine: Engine, month: TrafficMonth) -> None:
    lock(month)
    agreement, hours, before = month.agreement, month.charged_hours, month.lines
    tariff_on = tariffs_by_day(OFFER_KEY, agreement.provider_id)
    # A month from before the LPSS was moved in has the terms that it came with.
    terms = agreement.offer_terms_on(max(month.span.last, month.service.moved_in_on or date.min))

    def groups(side: Side, window: Interval) -> list[Group]:
        return groups_of(engine, records_during(agreement, side, window))

    def rating(found: list[Group]) -> Rating:
        return rate(found, terms.boundary, tariff_on, agreement.zone)

    ours, theirs = groups(Side.PROVIDER, hours), groups(Side.CUSTOMER, hours)
    running = groups(
        Side.PROVIDER, Interval(hours.start - timedelta(seconds=LONGEST_CALL), hours.start)
    )
    peaks = busy_hours([*running, *ours], month.span, agreement.offer.region)
    charged = rating(ours)
    month.lines, month.amount = charged.lines, rated(charged.lines).amount
    month.calls, month.without_a_number = charged.calls, charged.without_a_number
    month.erlangs = round_half_up(sum(peaks, Fraction()) / len(peaks), 6) if ours else None
    month.our_days, month.their_days = _by_day(charged), _by_day(rating(theirs)) if theirs else None
    month.lone_by_day = lone_calls_by_day(month) if theirs else {}
    month.has_reversed_directions = are_directions_reversed(month)
    month.save()
    if month.exchanged_on:
        _charge(month)
    if month.exchanged_on and month.lines != before:
        sentence = Phrase(
            "Records of {month} came or went."
            " It now comes to {amount}; the difference goes on the next invoice.",
            month=month.month,
            amount=Money(month.amount, month.currency),
        )
        timeline.record(month, SYSTEM, sentence, tell=month.both_sides())


def _by_day(rating: Rating) -> dict[str, list[int]]:
    days = sorted({day for day, _period in rating.by_day})
    return {day.isoformat(): [rating.by_day[day, period] for period in Period] for day in days}


def _charge(month: TrafficMonth) -> None:
    """Whatever was charged at a price that no call has any longer is taken back."""
    item = BilledItem(
        month.agreement,
        month.reference,
        month.label,
        price_list_for(month.agreement, month.span.last),
    )
    lines = {}
    for source in Charge.objects.filter(item_reference=month.reference).values_list(
        "source", flat=True
    ):
        _month, period, price = source.split(":")
        lines[source] = TrafficLine(period=Period(period), price=Decimal(price), seconds=0)
    lines |= {f"{month.reference}:{line.period}:{line.price}": line for line in month.lines}
    for source, line in lines.items():
        post_charge(
            item=item,
            source=source,
            description=Phrase(
                "Calls of {month}: {period}", month=month.month, period=line.period.label
            ),
            figure=line.figure,
            covers_from=month.span.first,
            occurred_on=month.span.last,
            stream=Stream.USAGE,
        )
