"""Each month that is over is charged for the readings that stand, on the terms of its last day."""

from collections import Counter
from datetime import date, timedelta

from tests.contracts.invariants.records import month_after, versions_of
from trunkline.billing.models import Charge
from trunkline.core.periods import Span
from trunkline.orders.models import Service
from trunkline.usage.meters.terms import METER_TERMS, Measured, Sample


def use_follows_the_standing_readings(contract):
    for service in contract.all(Service) if contract.notes.metered else ():
        if (noted := contract.notes.metered.get(service.reference)) is None:
            continue
        charged = Counter()
        for charge in contract.all(Charge):
            if charge.item_reference == service.reference and charge.stream == "usage":
                charged[charge.occurred_on.replace(day=1)] += charge.amount
        for month in sorted({*charged, *(date(when.year, when.month, 1) for when in noted)}):
            owed = _owed(contract, service, noted, month)
            assert charged[month] == owed, (
                f"{service} is charged {charged[month]} for its use in {month:%Y-%m}, not {owed}"
            )


def _owed(contract, service, noted, month):
    ends = (month_after(month) - timedelta(1), service.ended_on, service.agreement.ends_on)
    days = Span(max(month, service.started_on), min(filter(None, ends)))
    if not days.days or days.last >= service.agreement.today:
        return 0
    version = [each for each in versions_of(contract, service) if each.valid_from <= days.last][-1]
    terms = METER_TERMS[service.product_key]
    (meter,) = terms.meters(version)
    if meter.kind == "samples":
        times = sorted(time for time in noted if days.first <= time.date() <= days.last)
        measured = Measured(samples=[Sample(*noted[time]) for time in times]) if times else None
    else:
        measured = Measured(noted[month]) if month in noted else None
    lines = terms.charges(version, meter, days, measured) if measured else []
    return sum(line.figure.amount for line in lines)
