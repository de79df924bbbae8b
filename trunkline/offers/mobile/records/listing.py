"""One SIM's records as the administration may see them: none personal, and numbers masked."""

from datetime import datetime
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.offers.mobile.choices import RecordType
from trunkline.offers.mobile.models import SimBill
from trunkline.offers.mobile.records.numbers import masked
from trunkline.offers.mobile.records.placed import Placer
from trunkline.offers.mobile.records.stretches import stretches_of
from trunkline.usage.engine import open_engine

MOST_SHOWN = 5000


class ShownRecord(NamedTuple):
    started_at: datetime
    type: StrOrPromise
    other_number: str
    visited_country: str
    quantity: int
    tariff_line: StrOrPromise


def records_of(bill: SimBill) -> list[ShownRecord]:
    agreement, period = bill.period.agreement, bill.period.span
    with open_engine() as engine:
        placer = Placer(engine, agreement, period)
        records = placer.records(
            stretches_of(agreement, period, service=bill.service_id), only_theirs=True
        )
        if records is None:
            return []
        rows = engine.rows(f"""SELECT start, other, quantity, era, type, visited, place, is_own
            FROM {records}
            WHERE stretch IS NOT NULL AND NOT is_personal AND type < {RecordType.BULK_SMS}
            ORDER BY ALL LIMIT {MOST_SHOWN}""")
    line_of = cache(placer.line_of)
    return [
        ShownRecord(
            datetime.fromtimestamp(start, agreement.zone),
            RecordType(facts[1]).label,
            masked(other),
            facts[2],
            quantity,
            line.label if (line := line_of(*facts)) else _("Free"),
        )
        for start, other, quantity, *facts in rows
    ]
