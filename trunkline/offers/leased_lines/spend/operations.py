"""Closing each month, and moving running services to the band that it sets."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import tariff_of
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.plants.prices import monthly_lines
from trunkline.offers.leased_lines.product_keys import (
    NETWORK,
    NETWORK_FLOW,
    NETWORK_SITE,
    OFFER_KEY,
    PLANTS,
    POINT_TO_POINT,
    PROTECTION,
)
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.offers.leased_lines.spend.queries import valuation_of
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.services.agreed_prices import keeping_agreed
from trunkline.orders.services.changes import in_service
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import ServiceTerms
from trunkline.orders.services.variations import VariedTerms, vary

ENTER_RETAIL = Transition(Permission.BILL, (SpendMonth.Status.OPEN,))

_WITH_BANDS = (POINT_TO_POINT, PROTECTION, NETWORK, NETWORK_SITE, NETWORK_FLOW)


class SpendMonthEnded(Event, frozen=True):
    month_id: int


class BandChanged(Event, frozen=True):
    service_id: int
    since: date | None = None


@transaction.atomic
def enter_retail(*, actor: User, month: SpendMonth, retail: Decimal) -> None:
    ENTER_RETAIL.begin(actor, month)
    month.retail = retail
    month.save()
    timeline.record(
        month,
        actor,
        Phrase("Retail circuits come to {amount} a month.", amount=Money(retail, month.currency)),
    )


@subscribe(ServiceChanged, _("Apply the spend band"), name="leased_lines.count_spend_of_service")
def count_spend_of_service(event: ServiceChanged) -> None:
    service = Service.objects.select_related("agreement").get(pk=event.service_id)
    agreement = service.agreement
    if agreement.offer_key == OFFER_KEY:
        watch_spend(agreement)
        # Again, in case a month closed while the change was being written.
        _follow_band(event.service_id, event.since)
        if event.since and event.since < agreement.today.replace(day=1):
            _value_again(agreement, event.since)


def _value_again(agreement: Agreement, since: date) -> None:
    """A back-dated change bears on the spend of months that have closed."""
    closed = SpendMonth.objects.filter(agreement=agreement, status=SpendMonth.Status.CLOSED)
    for month in closed.filter(first_day__gte=since.replace(day=1)).order_by("first_day"):
        schedule(SpendMonthEnded(month_id=month.pk), at=clock.now(), key=f"{month}:again")


def watch_spend(agreement: Agreement) -> None:
    is_open = SpendMonth.objects.filter(agreement=agreement, status=SpendMonth.Status.OPEN).exists
    if not is_open():
        lock(agreement)
        if not is_open():
            _open(agreement, agreement.today, ZERO)


@subscribe(SpendMonthEnded, _("Close the month's spend"), name="leased_lines.close_spend_month")
def close_spend_month(event: SpendMonthEnded) -> None:
    """Doing it again changes nothing, unless a change has been back-dated into the month."""
    month = SpendMonth.objects.select_for_update(no_key=True).get(pk=event.month_id)
    agreement, next_day = month.agreement, month.span.last + DAY
    was_open, yearly_before = month.status == SpendMonth.Status.OPEN, month.yearly
    band_before, month.yearly = band_on(agreement, next_day), None
    valuation = valuation_of(month)
    if valuation.yearly == yearly_before:
        return
    is_change = valuation.band != band_before
    month.status, month.yearly, month.band, month.steps = (
        SpendMonth.Status.CLOSED,
        valuation.yearly,
        valuation.band,
        valuation.steps,
    )
    month.save()
    sentence = Phrase(
        "The spend band from {day} is: {band}. The yearly spend was {yearly}.",
        day=next_day,
        band=valuation.band.label,
        yearly=Money(valuation.yearly, month.currency),
    )
    timeline.record(month, SYSTEM, sentence, tell=month.both_sides() if is_change else [])
    if is_change:
        running = ServiceVersion.objects.filter(
            agreement=agreement, service__product_key__in=_WITH_BANDS
        ).exclude(valid_to__lt=next_day)
        for service_id in running.order_by("service").values_list("service", flat=True).distinct():
            publish(BandChanged(service_id=service_id, since=next_day))
    if was_open and (agreement.is_in_force or in_service(agreement, PLANTS).exists()):
        _open(agreement, next_day, month.retail)


@subscribe(BandChanged, _("Apply the spend band"), name="leased_lines.reprice_for_band")
def reprice_for_band(event: BandChanged) -> None:
    _follow_band(event.service_id, event.since)


def _open(agreement: Agreement, day: date, retail: Decimal) -> None:
    span = Span.period_of(day)
    month = SpendMonth.objects.create(
        agreement=agreement,
        reference=next_reference("SPD", day.year),
        first_day=span.first,
        retail=retail,
    )
    schedule(SpendMonthEnded(month_id=month.pk), at=start_of(span.last + DAY, agreement.zone))


def _follow_band(service_id: int, since: date | None) -> None:
    services = Service.objects.filter(product_key__in=_WITH_BANDS)
    if service := services.select_for_update(no_key=True).filter(pk=service_id).first():
        vary(service, since)


def next_band_move(version: ServiceVersion, days: Span) -> VariedTerms | None:
    """On the price list that the version has."""
    if version.service.product_key not in _WITH_BANDS:
        return None
    part = Plant.of(version.specification)
    firsts = [max(month.first, days.first) for month in days.months()]
    for day in [] if part.circuit.has_one_price else firsts:
        if (band := band_on(version.agreement, day)) != part.spend_band:
            part = part.but(spend_band=band)
            listed = monthly_lines(part, tariff_of(version.price_list))
            lines = keeping_agreed(listed, version.lines, is_same_service=True)
            sentence = Phrase("The spend band from {day} is: {band}.", day=day, band=band.label)
            return VariedTerms(
                day, ServiceTerms(part.to_json(), version.price_list, lines), sentence
            )
    return None
