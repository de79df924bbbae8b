"""The records that several checks read, and plain arithmetic on days."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from trunkline.billing.models import Line
from trunkline.core.periods import term_end
from trunkline.orders.models import Order, OrderItem, RepricedService, Service, ServiceVersion

DAY = timedelta(days=1)


def monthly(lines):
    return sum((line.amount for line in lines if line.recurrence == "monthly"), Decimal())


def month_after(day, months=1):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def period_start(day, months):
    return date(day.year, day.month - (day.month - 1) % months, 1)


def days_by_month(first, last):
    """For each month: its first day, and how many of its days lie in the span, of how many."""
    month = first.replace(day=1)
    while month <= last and first <= last:
        following = month_after(month)
        yield month, (min(last + DAY, following) - max(first, month)).days, (following - month).days
        month = following


def versions_of(contract, service):
    def by_service():
        found = defaultdict(list)
        for version in sorted(contract.all(ServiceVersion), key=lambda each: each.valid_from):
            found[version.service_id].append(version)
        return found

    return contract.once("versions", by_service)[service.pk]


def orders_for(contract, service):
    """Day, order and item of all that was carried out for a service, in the order of the days."""

    def by_service():
        orders, found = {each.pk: each for each in contract.all(Order)}, defaultdict(list)
        for item in contract.all(OrderItem):
            order = orders[item.order_id]
            is_early = order.billed_from and item.effect == "start" and item.service_id
            if day := order.billed_from if is_early else order.delivered_on:
                found[item.service_id].append((day, order, item))
        return found

    found = contract.once("carried out", by_service)[service.pk]
    return sorted(found, key=lambda each: (each[0], each[1].pk))


def share_paid(contract, service, agreement_id):
    """From a day, the share of its monthly fees that its last ramp by then leaves to pay."""
    ramps = [
        (day, steps)
        for day, order, _item in orders_for(contract, service)
        if order.agreement_id == agreement_id
        and (steps := contract.notes.ramps.get(order.reference))
    ]

    def on(day):
        first, steps = max(
            (each for each in reversed(ramps) if each[0] <= day),
            key=lambda e: e[0],
            default=(day, []),
        )
        served = 0
        for months, percent_off in steps:
            served += months
            if day <= term_end(first, served):
                return 1 - Fraction(percent_off) / 100
        return 1

    return on if ramps else None


def is_free(contract, service, day):
    """Suspended without its fees, by itself or as a part. A takeover ends that."""
    whole = next(e for e in contract.all(Service) if e.pk == (service.parent_id or service.pk))
    for first, last, free in contract.notes.suspensions.get(whole.reference, ()):
        if free and first <= day <= last:
            versions = versions_of(contract, whole)
            held = [e for e in versions if e.valid_from <= day and (e.valid_to or day) >= first]
            return len({each.agreement.customer_id for each in held}) <= 1
    return False


def paid_by_month(contract, service, version, first, last):
    """For each month: what that version's fees come to for the days of the span, not rounded."""
    fees, share = (
        Fraction(monthly(version.lines)),
        share_paid(contract, service, version.agreement_id),
    )
    for month, days, length in days_by_month(first, last):
        begins = max(first, month)
        served = (begins + n * DAY for n in range(days))
        paid = [day for day in served if not is_free(contract, service, day)]
        weight = sum(map(share, paid)) if share else len(paid)
        yield month, fees * weight / length


def repricings_of(contract, service, after, until):
    """Those that it has had between these days."""
    rows = (each for each in contract.all(RepricedService) if each.service_id == service.pk)
    return [
        row.repricing
        for row in rows
        if row.repricing.status != "withdrawn" or row.version_id
        if after <= row.repricing.first_day <= until
    ]


def invoice_lines(contract):
    lines = Line.objects.exclude(document__kind="penalty_statement").order_by("pk")
    light = lines.select_related("document", "corrects").only(
        *("item_reference", "amount", "month", "is_granted", "fee", "charge", "adjustment"),
        *("document__agreement", "corrects__charge", "corrects__fee", "corrects__adjustment"),
    )
    return contract.once("lines", lambda: list(light))
