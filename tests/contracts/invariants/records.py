"""The records that several checks read, and plain arithmetic on days."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from trunkline.billing.models import Line
from trunkline.orders.models import Order, OrderItem, ServiceVersion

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


def invoice_lines(contract):
    lines = Line.objects.exclude(document__kind="penalty_statement").order_by("pk")
    light = lines.select_related("document", "corrects").only(
        *("item_reference", "amount", "month", "is_granted", "fee", "charge", "adjustment"),
        *("document__agreement", "corrects__charge", "corrects__fee", "corrects__adjustment"),
    )
    return contract.once("lines", lambda: list(light))
