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
from trunkline.orders.models import Service
from trunkline.orders.services.agreed_prices import keeping_agreed
from trunkline.orders.services.changes import in_service
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import ServiceTerms, set_terms

ENTER_RETAIL = Transition(Permission.PROCESS, (SpendMonth.Status.OPEN,))

_WITH_BANDS = (POINT_TO_POINT, PROTECTION, NETWORK, NETWORK_SITE, NETWORK_FLOW)


class SpendMonthEnded(Event, frozen=True):
    month_id: int


class BandChanged(Event, frozen=True):
    service_id: int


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
        _follow_band(event.service_id)


def watch_spend(agreement: Agreement) -> None:
    is_open = SpendMonth.objects.filter(agreement=agreement, status=SpendMonth.Status.OPEN).exists
    if not is_open():
        lock(agreement)
        if not is_open():
            _open(agreement, agreement.today, ZERO)


@subscribe(SpendMonthEnded, _("Close the month's spend"), name="leased_lines.close_spend_month")
def close_spend_month(event: SpendMonthEnded) -> None:
    month = SpendMonth.objects.select_for_update(no_key=True).get(pk=event.month_id)
    agreement, valuation, next_day = month.agreement, valuation_of(month), month.span.last + DAY
    is_change = valuation.band != band_on(agreement, month.first_day)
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
        for service_id in (
            in_service(agreement, _WITH_BANDS).order_by("pk").values_list("pk", flat=True)
        ):
            publish(BandChanged(service_id=service_id))
    if agreement.is_in_force or in_service(agreement, PLANTS).exists():
        _open(agreement, next_day, month.retail)


@subscribe(BandChanged, _("Apply the spend band"), name="leased_lines.reprice_for_band")
def reprice_for_band(event: BandChanged) -> None:
    _follow_band(event.service_id)


def _open(agreement: Agreement, day: date, retail: Decimal) -> None:
    span = Span.period_of(day)
    month = SpendMonth.objects.create(
        agreement=agreement,
        reference=next_reference("SPD", day.year),
        first_day=span.first,
        retail=retail,
    )
    schedule(SpendMonthEnded(month_id=month.pk), at=start_of(span.last + DAY, agreement.zone))


def _follow_band(service_id: int) -> None:
    """Through each change since its latest version, on the price list that it has."""
    services = Service.objects.filter(product_key__in=_WITH_BANDS, ended_on=None)
    service = services.select_for_update(no_key=True).filter(pk=service_id).first()
    if service is None:
        return
    version, agreement = service.latest_version, service.agreement
    part = Plant.of(version.specification)
    first = max(version.valid_from, service.watched_from)
    later = (month.first for month in Span(first, agreement.today).months() if month.first > first)
    for day in [] if part.circuit.has_one_price else [first, *later]:
        if (band := band_on(agreement, day)) != part.spend_band:
            part = part.but(spend_band=band)
            listed = monthly_lines(part, tariff_of(version.price_list))
            lines = keeping_agreed(listed, version.lines, is_same_service=True)
            terms = ServiceTerms(part.to_json(), version.price_list, lines)
            sentence = Phrase("The spend band from {day} is: {band}.", day=day, band=band.label)
            set_terms(actor=SYSTEM, service=service, terms=terms, day=day, sentence=sentence)
