"""What the provider must report and invoice by when (§8.1, §8.2), with a reminder on the day."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.billing.models import Line
from trunkline.catalog.queries import tariff_today
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.offers.interconnect.rules.rate_calls import working_days
from trunkline.offers.interconnect.traffic.months import ReportsExchanged, month_of
from trunkline.offers.interconnect.traffic.report import TrafficReport
from trunkline.orders.models import Service
from trunkline.orders.services.events import ServiceChanged


class TrafficDeadline(NamedTuple):
    day: date
    what: Phrase
    url: str


class DeadlineCame(Event, frozen=True):
    service_id: int


def deadlines_of(service: Service) -> list[TrafficDeadline]:
    """Those that are not met yet, soonest first."""
    return sorted(
        [*_of_the_subscription(service), *_of_the_traffic(service)],
        key=lambda deadline: deadline.day,
    )


def _of_the_subscription(service: Service) -> Iterator[TrafficDeadline]:
    tariff, month = tariff_today(service.agreement), Span.period_of(service.agreement.today)
    after, billed = (
        working_days(tariff).working_days_after,
        Line.objects.filter(item_reference=service.reference),
    )
    is_over = (service.agreement.ends_on or date.max) < month.first
    if (service.billed_elsewhere_to or date.min) >= month.last or (is_over and billed.exists()):
        return
    if not (service.moved_in_on or billed.exists()):
        day = after(service.started_on, tariff.limit("first_invoice_days"))
        yield TrafficDeadline(day, Phrase("The first invoice", clause="§8.2.1"), reverse("billing"))
    elif not (service.ended_on or billed.filter(month=month.first).exists()):
        what = Phrase(
            "The subscription invoice of {month}", month=f"{month.first:%Y-%m}", clause="§8.2.1"
        )
        yield TrafficDeadline(
            after(month.first, tariff.limit("subscription_days")), what, reverse("billing")
        )


def _of_the_traffic(service: Service) -> Iterator[TrafficDeadline]:
    invoiced = Line.objects.filter(item_reference=OuterRef("reference"))
    for month in service.traffic_months.exclude(Exists(invoiced)).exclude(
        exchanged_on__isnull=False, amount=0
    ):
        dates = TrafficReport(month).dates
        if month.exchanged_on:
            what = Phrase("The traffic invoice of {month}", month=month.month, clause="§8.1.2")
            yield TrafficDeadline(dates.invoice_due, what, reverse("billing"))
        elif month.is_over:
            what = Phrase("The traffic report of {month}", month=month.month, clause="§8.1.3")
            yield TrafficDeadline(dates.report_due, what, month.get_absolute_url())


@subscribe(ServiceChanged, _("Watch the traffic deadlines"), name="interconnect.watch_new_lpss")
def watch_new_lpss(event: ServiceChanged) -> None:
    _watch(event.service_id)


@subscribe(
    ReportsExchanged, _("Watch the traffic deadlines"), name="interconnect.watch_traffic_invoice"
)
def watch_traffic_invoice(event: ReportsExchanged) -> None:
    _watch(event.service_id)


@subscribe(DeadlineCame, _("Watch the traffic deadlines"), name="interconnect.remind_of_deadlines")
def remind_of_deadlines(event: DeadlineCame) -> None:
    _watch(event.service_id)


def _watch(service_id: int) -> None:
    service = (
        Service.objects.select_for_update(no_key=True)
        .filter(pk=service_id, product_key=LPSS)
        .first()
    )
    if service is None:
        return
    today = service.agreement.today
    for month in Span(service.watched_from, service.ended_on or today).months():
        month_of(service, month.first)
    deadlines = deadlines_of(service)
    for deadline in deadlines:
        sentence = Phrase("{what} is due by {day}.", what=deadline.what, day=deadline.day)
        if deadline.day <= today and not timeline.has_recorded(service, sentence):
            timeline.record(service, SYSTEM, sentence, private=True, tell=service.staff_addresses())
    ahead = [deadline.day for deadline in deadlines if deadline.day > today]
    this_month = Span.period_of(today)
    if (service.ended_on or today) >= this_month.first:
        ahead.append(this_month.last + DAY)
    if ahead:
        at = start_of(min(ahead), service.agreement.zone)
        schedule(DeadlineCame(service_id=service.pk), at=at, key=f"{service.reference}:deadlines")
