from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.usage.meters.measuring import days_read
from trunkline.usage.meters.models import MeteredMonth, MeterReading
from trunkline.usage.meters.terms import METER_TERMS


def months_for(user: User) -> QuerySet[MeteredMonth]:
    return MeteredMonth.visible_to(user).select_related("agreement__customer", "service")


def has_meters(user: User) -> bool:
    """Whether they see any metered service. Those who do not are shown nothing of meters."""
    return bool(METER_TERMS.keys()) and MeteredMonth.visible_to(user).exists()


def readings_of(month: MeteredMonth, user: User) -> QuerySet[MeterReading]:
    """Newest first, with those that were corrected."""
    days = days_read(month.kind, month.days)
    rows = MeterReading.visible_to(user).filter(
        service=month.service_id, meter=month.meter, day__range=(days.first, days.last)
    )
    return rows.select_related("recorded_by").defer("samples").order_by("-pk")
