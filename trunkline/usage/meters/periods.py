"""Which meters a service has, and on which days."""

from datetime import date
from typing import NamedTuple

from django.db.models import prefetch_related_objects

from trunkline.core.periods import DAY, Span
from trunkline.orders.models import Service, ServiceVersion
from trunkline.usage.meters.terms import METER_TERMS, Meter


class MeteredDays(NamedTuple):
    """The days of one month on which one customer had a meter. `version` is that of the last."""

    meter: Meter
    version: ServiceVersion
    days: Span

    @property
    def key(self) -> tuple[str, date, int]:
        return self.meter.key, self.days.first.replace(day=1), self.version.agreement_id


def meters_of(service: Service) -> list[Meter]:
    """All that it has ever had."""
    if (terms := METER_TERMS.get(service.product_key)) is None:
        return []
    prefetch_related_objects([service], "versions__price_list")
    meters = (meter for version in service.versions.all() for meter in terms.meters(version))
    return list({meter.key: meter for meter in meters}.values())


def metered_days(service: Service) -> list[MeteredDays]:
    """In order, up to the end of this month. No day after an agreement's last is among them."""
    if (terms := METER_TERMS.get(service.product_key)) is None:
        return []
    known = Span(_metered_from(service), Span.period_of(service.agreement.today).last)
    found: dict[tuple[str, date, int], MeteredDays] = {}
    for version in service.versions.select_related("agreement", "price_list"):
        last = min(version.valid_to or date.max, version.agreement.ends_on or date.max)
        served = Span(version.valid_from, last).overlap(known)
        for meter in terms.meters(version):
            for month in served.months():
                period = MeteredDays(meter, version, served.overlap(month))
                if earlier := found.get(period.key):
                    period = period._replace(days=Span(earlier.days.first, period.days.last))
                found[period.key] = period
    return list(found.values())


def _metered_from(service: Service) -> date:
    """A former system may have billed fees in advance, but not the use of a month still running."""
    if not (service.moved_in_on and service.billed_elsewhere_to):
        return service.started_on
    return min(service.billed_elsewhere_to + DAY, service.moved_in_on.replace(day=1))
