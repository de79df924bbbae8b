"""No one is billed above what they accepted, but for the variations that the offer states."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

from tests.contracts.carrier import LEASED_LINES, MOBILE
from tests.contracts.invariants.records import (
    DAY,
    monthly,
    orders_for,
    paid_by_month,
    repricings_of,
    versions_of,
)
from trunkline.billing.models import Charge
from trunkline.catalog.queries import tariff_of
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.plants.prices import monthly_lines
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.ordering.cancellation import cancellation_fee

INDEXED, CENT = ("dark_fibre", "masts"), Decimal("0.01")


def no_order_costs_more_than_was_accepted(contract):
    notes, charges = contract.notes, contract.all(Charge)
    for order in contract.all(Order):
        if order.placed_at is None:
            continue
        name, accepted = order.reference, notes.accepted[order.reference]
        charged = sum(each.amount for each in charges if each.source.startswith(f"{name}:SRV"))
        assert charged <= accepted.one_off, f"{name} is charged {charged}, above {accepted}"
        if order.delivered_on:
            assert charged == order.one_off, f"{name} is charged {charged}, not {order.one_off}"
            assert order.monthly <= accepted.monthly or _may_vary(contract, order), (
                f"{name} costs {order.monthly} a month, above {accepted}"
            )
        if (shown := notes.cancellation_fees.get(name)) is not None:
            fee = sum(each.amount for each in charges if each.source == f"{name}:cancellation")
            assert fee <= shown, f"Cancelling {name} cost {fee}, above the {shown} shown"


def _may_vary(contract, order):
    changed = {each.service_id for each in contract.all(OrderItem) if each.order_id == order.pk}
    services = (each for each in contract.all(Service) if each.pk in changed)
    if any(repricings_of(contract, each, order.placed_on, order.delivered_on) for each in services):
        return True
    if contract.offer in INDEXED:
        return order.delivered_on > order.placed_on
    if contract.offer == MOBILE:
        # Table 6 raises fees that begin in the contract's last twelve months.
        return contract.agreement.ends_on - order.delivered_on < timedelta(days=366)
    # §1.1: monthly fees follow the spend band.
    items = (each for each in contract.all(OrderItem) if each.order_id == order.pk)
    bands = {each.specification.get("spend_band") for each in items} - {None}
    return bool(bands - {band_on(contract, order.agreement_id, order.placed_on)})


def band_on(contract, agreement_id, day):
    """Each month's valuation applies from the next day."""
    closed = [
        month
        for month in contract.all(SpendMonth)
        if month.agreement_id == agreement_id and month.band and month.span.last < day
    ]
    return max(closed, key=lambda month: month.first_day).band if closed else "up_to_3m"


def no_fee_is_above_its_order(contract):
    for service in contract.all(Service):
        orders = orders_for(contract, service)
        for version in versions_of(contract, service):
            earlier = [each for each in orders if each[0] <= version.valid_from]
            if not earlier or (item := earlier[-1][2]).effect == "end":
                continue
            most, paid = monthly(item.lines), monthly(version.lines)
            band = version.specification.get("spend_band")
            if contract.offer == LEASED_LINES and band != item.specification.get("spend_band"):
                in_band = Plant.of(item.specification | {"spend_band": band or "up_to_3m"})
                most = monthly(monthly_lines(in_band, tariff_of(version.price_list)))
            if contract.offer in INDEXED:
                most = (
                    most * _most_indexed(item.order.placed_on, version.valid_from)
                    + len(version.lines) * CENT
                )
            since = (
                service.started_on
                if band != item.specification.get("spend_band")
                else item.order.placed_on
            )
            for letter in repricings_of(contract, service, since, version.valid_from):
                # No letter that is played asks for more than 3%, or a list more than its price.
                most = most * Decimal("1.03") + len(version.lines) * CENT
                most = paid if letter.price_list_id else most
            assert paid <= most, (
                f"{service} costs {paid} from {version.valid_from}, above its order's {most}"
            )


def _most_indexed(ordered_on, day):
    """No index that is played rises by more than 4% a year, though one may be published late."""
    return Decimal("1.04") ** (day.year - ordered_on.year + 1)


def no_exit_costs_more_than_staying(contract):
    """At the fees of its last day, whatever they were when notice was given."""
    charged, staying = Counter(), Counter()
    for service in contract.all(Service):
        for _day, order, item in orders_for(contract, service):
            # Removing cross-connects has a fee of its own.
            if item.effect != "end" or service.product_key == "colocation.cross_connect":
                continue
            version, last = versions_of(contract, service)[-1], service.committed_until or date.min
            left = paid_by_month(contract, service, version, service.ended_on + DAY, last)
            staying[order] += sum(fees for _month, fees in left)
            # A premium option has a term of its own, and works were accepted apart.
            lines = [line for line in item.lines if not line.key.startswith(("premium", "works"))]
            charged[order] += sum(line.amount for line in lines if line.recurrence == "one_off")
    for order, most in staying.items():
        assert charged[order] <= most + 1, (
            f"{order} costs {charged[order]}, and staying {float(most):.2f}"
        )


def a_void_price_stays_void(contract):
    for order in contract.all(Order):
        if order.reference in contract.notes.voided:
            assert not order.ready_on, f"{order} is delivered at a price that a DEC voided"
            fee = cancellation_fee(order).amount if order.is_under_way else order.cancellation_fee
            assert not fee, f"Cancelling {order} costs {fee}, though a DEC voided its price"
