"""Keeping each SIM's bill, with all that is needed to show its working."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache

from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.periods import Span
from trunkline.infrastructure.bulk import insert_rows
from trunkline.offers.mobile.fleet.rating import RatedSim
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.offers.mobile.rules.advice import PlanComparer
from trunkline.offers.mobile.rules.fees import Rental
from trunkline.offers.mobile.rules.sim_bill import Bill, Subscription
from trunkline.offers.mobile.rules.traffic import rate_of
from trunkline.orders.plans import Json

_FIELDS = (
    "period service number holder cost_centre traffic services handset sim_fee total"
    " data_kb data_percent is_idle cheaper_plan saving working"
)


def keep_bills(period: FleetPeriod, sims: Sequence[RatedSim]) -> None:
    comparer = PlanComparer(tariff_of(price_list_for(period.agreement, period.first_day)))
    stored = cache(_stored)

    def row(rated: RatedSim) -> tuple[object, ...]:
        sim, bill, kilobytes = rated.sim, rated.bill, rated.kb_by_month.values()
        return (
            *(period.pk, rated.service_id, sim["number"], sim["holder"], sim["cost_centre"]),
            *(bill.traffic, bill.services, bill.handset, bill.sim_fee, bill.total),
            *(sum(kilobytes), rated.data_percent, rated.is_idle),
            *comparer.cheapest(bill, rated.active, kilobytes),
            stored(bill.subscription)
            | {"charged": {rate.key: quantity for rate, quantity in bill.charged.items()}},
        )

    period.bills.all().delete()
    insert_rows(SimBill, _FIELDS.split(), map(row, sims))


def bill_of(kept: SimBill) -> Bill:
    working = kept.working
    rentals = tuple(
        Rental(key, Decimal(monthly), Span(*map(date.fromisoformat, days)))
        for key, monthly, *days in working["rentals"]
    )
    subscription = Subscription(
        rentals, working["days"], kept.period.span.days, Decimal(working["sim_price"])
    )
    return Bill(
        subscription, {rate_of(key): quantity for key, quantity in working["charged"].items()}
    )


def _stored(subscription: Subscription) -> Json:
    return {
        "rentals": [
            [each.key, str(each.monthly), str(each.days.first), str(each.days.last)]
            for each in subscription.rentals
        ],
        "days": subscription.active_days,
        "sim_price": str(subscription.sim_price),
    }
