from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import subscribe
from trunkline.billing.differences.derivations import DERIVATIONS
from trunkline.billing.events import LastDayChanged
from trunkline.core.periods import DAY
from trunkline.orders.models import Service
from trunkline.orders.services.events import ServiceChanged, ServicesMovedIn
from trunkline.usage.meters.charging import METERED_USE, MeteredMonthEnded, settle
from trunkline.usage.meters.terms import METER_TERMS

_LABEL = _("Charge for metered use")


@subscribe(ServiceChanged, _LABEL, name="usage.meter_changed_service")
def meter_changed_service(event: ServiceChanged) -> None:
    _settle(event.since or date.min, pk=event.service_id)


@subscribe(MeteredMonthEnded, _LABEL, name="usage.close_metered_month")
def close_metered_month(event: MeteredMonthEnded) -> None:
    _settle(date.max, pk=event.service_id)


@subscribe(ServicesMovedIn, _LABEL, name="usage.meter_moved_in_services", slow=True)
def meter_moved_in_services(event: ServicesMovedIn) -> None:
    _settle(date.min, pk__in=event.service_ids)


@subscribe(LastDayChanged, _LABEL, name="usage.meter_to_last_day")
def meter_to_last_day(event: LastDayChanged) -> None:
    _settle(event.since - DAY, agreement=event.agreement_id)


def _settle(since: date, **which: object) -> None:
    metered = Service.objects.filter(product_key__in=METER_TERMS.keys(), **which)
    for service in metered.select_for_update(no_key=True).order_by("pk"):
        settle(service, since)


DERIVATIONS.register("usage.meters", METERED_USE)
