"""Agreed prices are what was agreed, stay with whom they were agreed, and minimums are met."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from tests.contracts.invariants.records import (
    DAY,
    days_by_month,
    invoice_lines,
    period_start,
    versions_of,
)
from trunkline.billing.models import Adjustment, Charge, Fee
from trunkline.orders.models import AgreedPrice, Order, OrderItem, RepricedService, Service

CENT = Decimal("0.01")


def a_percentage_for_everything_reaches_each_line_of_a_new_service(contract):
    """Judged on the order that the last step placed, while that is the only agreed price."""
    prices, last = contract.all(AgreedPrice), contract.story[-1]
    if len(prices) != 1 or "." not in last.move or last.answers.get("intent") != "order":
        return
    (price,), order = prices, contract.all(Order)[-1]
    if (
        price.product
        or price.line
        or price.cell
        or price.agreement_id not in (None, order.agreement_id)
    ):
        return
    is_in_force = price.status == "standing" and contract.today <= (
        price.last_day or contract.today
    )
    share = 1 - price.percent_off / 100 if is_in_force else 1
    for item in contract.all(OrderItem):
        for line in item.lines if (item.order_id, item.effect) == (order.pk, "start") else []:
            listed = line.amount if line.listed is None else line.listed
            right = (listed * share).quantize(CENT, ROUND_HALF_UP)
            assert line.is_final or line.amount == right, f"{order} has {line.amount}, not {right}"


def no_price_passes_to_another_owner(contract):
    others = {
        each.pk: [e.reference for e in contract.agreements if e != each]
        for each in contract.agreements
    }
    for service in contract.all(Service):
        first, *later = versions_of(contract, service)
        for version in (each for each in later if each.agreement_id != first.agreement_id):
            said = " ".join(str(step) for line in version.lines for step in line.steps)
            assert not any(each in said for each in others[version.agreement_id]), said


def each_repricing_is_applied_once(contract):
    for service in contract.all(Service):
        rows = [each for each in contract.all(RepricedService) if each.service_id == service.pk]
        for row in (each for each in rows if not each.repricing.price_list_id):
            letter = row.repricing
            for version in versions_of(contract, service):
                times = [
                    sum(letter.reference in str(move.source) for move in line.moves)
                    for line in version.lines
                ]
                most = 1 if row.version_id and version.valid_from >= letter.first_day else 0
                assert max(times, default=0) <= most, f"{service} has {letter} {times} times"
            is_due = letter.status == "in_effect" and service.agreement_id == letter.agreement_id
            is_served = (service.ended_on or contract.today) >= letter.first_day
            is_recommitted = service.order_items.filter(effect="change", commitment_months__gt=0)
            assert row.version_id or not (is_due and is_served) or is_recommitted, (
                f"{letter} has not reached {service}"
            )


def each_month_comes_to_its_minimum(contract):
    """Where no charge covers more than a month, and no credit note has waived any of it."""
    closed = period_start(contract.today, contract.agreement.billing_months) - DAY
    lines = invoice_lines(contract)
    charges = [e for e in contract.all(Charge) if e.account.agreement_id == contract.agreement.pk]
    if any(each.is_granted for each in lines) or any(
        e.covers_from != e.occurred_on for e in charges
    ):
        return
    fees = [
        each for each in contract.all(Fee) if each.account.agreement_id == contract.agreement.pk
    ]
    for minimum in (each for each in contract.all(Adjustment) if each.kind == "min_monthly"):
        billed = Counter()
        for line in (each for each in lines if each.adjustment_id == minimum.pk):
            billed[line.month] += Fraction(line.amount)
        last = min(filter(None, [closed, minimum.last_day, contract.agreement.ends_on]))
        months = days_by_month(minimum.first_day, last) if minimum.status == "standing" else []
        for month, days, length in months:
            first = max(month, minimum.first_day)
            served = [first + n * DAY for n in range(days)]
            spent = sum(Fraction(e.amount) for e in charges if e.occurred_on in served) + sum(
                Fraction(fee.monthly) / length
                for fee in fees
                for day in served
                if fee.starts_on <= day <= (fee.ends_on or day)
            )
            right = max(Fraction(minimum.amount) * days / length - spent, 0)
            found = billed.pop(month, 0)
            assert abs(found - right) <= Fraction(len(fees) + 1, 100), (
                f"{minimum} bills {float(found):.2f} for {month:%Y-%m}, not {float(right):.2f}"
            )
        assert not any(e for month, e in billed.items() if month <= closed), f"{minimum} bills more"
