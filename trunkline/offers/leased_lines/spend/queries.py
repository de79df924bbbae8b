"""What a month's circuits come to. This module only reads."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.money import round_half_up
from trunkline.core.periods import Span, fee_for_span
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import SpendBand
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.plants.prices import at_standard_prices, fee_of, monthly_lines
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT_SITE,
    NETWORK_FLOW,
    NETWORK_SITE,
    POINT_TO_POINT,
)
from trunkline.orders.models import ServiceVersion

_CLAUSE = "§1.1"
_COUNTED = (POINT_TO_POINT, MULTIPOINT_SITE, NETWORK_SITE, NETWORK_FLOW)


@dataclass(frozen=True)
class Valuation:
    yearly: Decimal
    threshold: Decimal
    steps: list[Phrase]

    @property
    def band(self) -> SpendBand:
        return SpendBand.OVER_3M if self.yearly > self.threshold else SpendBand.UP_TO_3M

    @property
    def distance(self) -> Decimal:
        return abs(self.threshold - self.yearly)


def valuation_of(month: SpendMonth) -> Valuation:
    """An open month is valued as if what runs today ran to its end."""
    agreement, span = month.agreement, month.span
    tariff = tariff_of(price_list_for(agreement, min(span.last, agreement.today)))
    threshold = round_half_up(tariff.value("plans", "spend_threshold", "value"))
    if month.yearly is not None:
        return Valuation(month.yearly, threshold, month.steps)
    versions = ServiceVersion.objects.filter(
        agreement=agreement, service__product_key__in=_COUNTED, valid_from__lte=span.last
    ).exclude(service__moved_in_on__gt=span.last)
    wholesale = Fraction(0)
    for specification, first, last in (
        versions.exclude(valid_to__lt=span.first)
        .values_list("specification", "valid_from", "valid_to")
        .iterator()
    ):
        part = Plant.of(specification)
        if not part.circuit.is_analogue:
            fee = fee_of(monthly_lines(at_standard_prices(part), tariff), "access", "transmission")
            wholesale += fee_for_span(fee, Span(first, last or span.last).overlap(span))
    yearly = 12 * (round_half_up(wholesale) + month.retail)
    steps = [
        Phrase(
            "Digital circuits for their days of the month, at the 1-year prices of the"
            " lower band and without temporary ones: {amount}.",
            amount=round_half_up(wholesale),
            clause=_CLAUSE,
        ),
        Phrase(
            "({wholesale} + {retail} retail) × 12 = {yearly}, against the threshold of"
            " {threshold}.",
            wholesale=round_half_up(wholesale),
            retail=month.retail,
            yearly=yearly,
            threshold=threshold,
            clause=_CLAUSE,
        ),
    ]
    return Valuation(yearly, threshold, steps)


def spend_for(user: User) -> QuerySet[SpendMonth]:
    return SpendMonth.visible_to(user).select_related("agreement__customer")
