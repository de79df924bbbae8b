"""Every served day is billed once, at the version of that day."""

from collections import Counter
from datetime import date
from fractions import Fraction

from tests.contracts.carrier import LEASED_LINES, MOBILE
from tests.contracts.invariants.accepted import band_on
from tests.contracts.invariants.records import (
    DAY,
    days_by_month,
    invoice_lines,
    is_free,
    month_after,
    orders_for,
    paid_by_month,
    period_start,
    versions_of,
)
from trunkline.billing.models import Adjustment, Charge
from trunkline.core.periods import term_end
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.orders.models import Service

CENT = Fraction(1, 100)
SIM = "mobile.sims"


def each_day_has_the_version_of_its_order(contract):
    services = {each.pk: each for each in contract.all(Service)}
    for service in services.values():
        versions = versions_of(contract, service)
        firsts = [each.valid_from for each in versions]
        lasts = [*(day - DAY for day in firsts[1:]), service.ended_on]
        assert firsts[0] == service.started_on, f"{service} has no version on its first day"
        assert [each.valid_to for each in versions] == lasts, f"{service} has a gap or an overlap"
        if (parent := services.get(service.parent_id)) and not service.is_void:
            assert service.started_on >= parent.started_on, f"{service} began before {parent}"
        changes = {day: (order, item) for day, order, item in orders_for(contract, service)}
        for day, (order, item) in changes.items():
            _require_change(contract, service, versions, day, order, item)
        if contract.offer == LEASED_LINES:
            _require_bands(contract, service, versions)


def _require_change(contract, service, versions, day, order, item):
    recorded = contract.notes.delivered_on.get(order.reference, str(day))
    assert order.billed_from or str(day) == recorded, f"{order} counts from {day}, not {recorded}"
    if item.effect == "end":
        assert service.ended_on == day - DAY, f"{service} did not end as {order} says"
    elif day <= (service.ended_on or date.max) and not service.children.exists():
        version = [each for each in versions if each.valid_from <= day][-1]
        varying = {"spend_band": ""}
        if any(each.move == "reprice" for each in contract.story):
            varying |= dict.fromkeys(["fees", "price_list", "priced_on", "term_until"])
        has, ordered = (each.specification | varying for each in (version, item))
        assert has == ordered, f"{service} is not on {day} as {order} made it"
        assert version.agreement_id == order.agreement_id, f"{service} has another owner on {day}"


def _require_bands(contract, service, versions):
    for version in [] if service.is_void else versions:
        part = Plant.of(version.specification)
        if not version.lines or part.kind in ("multipoint", "temporary"):
            continue
        last = version.valid_to or contract.today
        for month, *_days in days_by_month(max(version.valid_from, service.watched_from), last):
            band = band_on(contract, version.agreement_id, month)
            assert part.circuit.has_one_price or part.spend_band == band, (
                f"{service} is in the band {part.spend_band} in {month:%Y-%m}, not {band}"
            )


def each_served_day_is_billed_once(contract):
    """Up to the periods that have closed. Each line of a month may be rounded by half a cent."""
    closed = period_start(contract.today, contract.agreement.billing_months) - DAY
    owed, pieces, billed, waived = Counter(), Counter(), Counter(), Counter()
    last_days = {each.pk: min(each.ends_on or closed, closed) for each in contract.agreements}
    for service in contract.all(Service):
        if service.product_key == SIM:
            continue
        versions = versions_of(contract, service)
        for version in versions:
            last = min(version.valid_to or closed, last_days[version.agreement_id])
            for key, fees in _fees_by_month(contract, service, version, last):
                owed[key] += fees
                # A ramp rounds each line once more, and can part a month in three.
                pieces[key] += len(version.lines) * (
                    3 if service.ramp or service.suspensions else 1
                )
        if service.billed_elsewhere_to:
            last = min(service.billed_elsewhere_to, closed)
            for key, fees in _fees_by_month(contract, service, versions[0], last):
                billed[key] += fees
                pieces[key] += len(versions[0].lines)
    for charge in contract.all(Adjustment):
        if charge.kind == "monthly":
            last = min(last_day_of(contract, charge), closed)
            for month, days, length in days_by_month(first_day_of(contract, charge), last):
                key = charge.reference, charge.agreement_id, month
                owed[key], pieces[key] = Fraction(charge.amount) * days / length, 1
    for line in invoice_lines(contract):
        if line.fee_id and line.month <= closed:
            key = line.item_reference, line.document.agreement_id, line.month
            (waived if line.is_granted else billed)[key] += Fraction(line.amount)
    for key in sorted({*owed, *billed}):
        slack, stands = pieces[key] * CENT, billed[key] + waived[key]
        least = max(owed[key] + min(waived[key], 0), 0)
        assert least - slack <= stands <= owed[key] + slack, (
            f"{key[0]} is billed {float(stands):.2f} for {key[2]:%Y-%m},"
            f" and its days come to {float(owed[key]):.2f}"
        )


def first_day_of(contract, charge):
    """Of a recurring charge. Its service's delivery may have been corrected to a later day."""
    theirs = (each for each in contract.all(Service) if each.reference == charge.item_reference)
    return max([charge.first_day, *(each.started_on for each in theirs)])


def last_day_of(contract, charge):
    """Of a recurring charge. It ends with its agreement, and when that loses its service."""
    if charge.status == "withdrawn":
        return date.min
    (agreement,) = (each for each in contract.agreements if each.pk == charge.agreement_id)
    ends = [charge.last_day, agreement.ends_on, date.max]
    for service in contract.all(Service):
        if service.reference == charge.item_reference:
            versions = versions_of(contract, service)
            later = [each for each in versions if (each.valid_to or date.max) >= charge.first_day]
            ends += [each.valid_from - DAY for each in later if each.agreement_id != agreement.pk]
            ends.append(service.ended_on)
    return min(filter(None, ends))


def each_year_of_a_charge_is_owed_for_its_days(contract):
    for charge in contract.all(Adjustment):
        if charge.kind != "yearly":
            continue
        begins = first_day_of(contract, charge)
        last, first, years, owed = last_day_of(contract, charge), begins, 0, 0
        while first <= min(last, max(contract.today, begins)):
            years += 1
            following = term_end(begins, 12 * years) + DAY
            days = (min(last, following - DAY) - first).days + 1
            owed += Fraction(charge.amount) * days / (following - first).days
            first = following
        posted = [each for each in contract.all(Charge) if each.item_reference == charge.reference]
        charged = sum(Fraction(each.amount) for each in posted)
        assert abs(charged - owed) <= CENT, f"{charge} comes to {charged}, not {float(owed):.2f}"


def _fees_by_month(contract, service, version, last):
    for month, fees in paid_by_month(contract, service, version, version.valid_from, last):
        yield (service.reference, version.agreement_id, month), fees


def each_sim_is_billed_for_its_days(contract):
    if contract.offer != MOBILE:
        return
    closed, owed = period_start(contract.today, 2) - DAY, Counter()
    for service in contract.all(Service):
        for version in versions_of(contract, service) if service.product_key == SIM else []:
            fees = sum(map(Fraction, version.specification.get("fees", {}).values()))
            last = min(version.valid_to or closed, closed)
            for month, days, length in days_by_month(version.valid_from, last):
                served = (max(month, version.valid_from) + n * DAY for n in range(days))
                paid = sum(not is_free(contract, service, day) for day in served)
                owed[service, version.agreement_id, period_start(month, 2)] += fees * paid / length
    periods = {each.pk: each for each in contract.all(FleetPeriod)}
    bills = {
        (b.service_id, periods[b.period_id].agreement_id, periods[b.period_id].first_day): b
        for b in contract.all(SimBill)
    }
    for (service, agreement, first), fees in owed.items():
        bill = bills.get((service.pk, agreement, first))
        assert bill, f"{service} has no bill from {first}"
        billed = bill.services + bill.handset
        assert abs(Fraction(billed) - fees) <= CENT, (
            f"{service} is billed {billed} from {first}, not {float(fees):.2f}"
        )
    for period in periods.values():
        if month_after(period.first_day, 2) - DAY <= closed:
            bills_total = sum(b.total for b in bills.values() if b.period_id == period.pk)
            charged = sum(
                each.amount
                for each in contract.all(Charge)
                if each.item_reference == period.reference
                and each.account.payer_id == contract.agreement.customer_id
            )
            assert charged == bills_total, f"{period} is charged {charged}, not {bills_total}"
