from datetime import date

from tests.portal.access.terms import SIGNED_IN, STAFF, Access, own
from trunkline.core.phrases import Phrase
from trunkline.usage.models import MeteredMonth


def rules(world, things):
    days = {"month": date(2026, 4, 1), "first_day": date(2026, 4, 30)}
    month, _created = MeteredMonth.objects.get_or_create(
        agreement=world.agreement,
        service=things.service,
        meter="power",
        defaults={"label": Phrase.of(things.marker), "kind": "quantity", "unit": "kWh"},
        last_day=date(2026, 4, 30),
        **days,
    )
    actions = ("record-reading", "record-sample", "accept-month", "withdraw-readings")
    of_service = [f"{api}service-{action}" for action in actions for api in ("", "api:")]
    of_month = [f"api:metered-month-{part}" for part in ("detail", "readings", "samples")]
    return {
        **dict.fromkeys(["metered-month-list", "api:metered-month-list"], Access(SIGNED_IN)),
        **dict.fromkeys(["metered-month", *of_month], own(SIGNED_IN, month.pk)),
        **dict.fromkeys([*of_service, "api:service-samples"], own(STAFF, things.service.reference)),
    }
