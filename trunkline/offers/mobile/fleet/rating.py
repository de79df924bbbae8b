"""Every SIM's bill for a period, by the rule's own code. This module only reads."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import NamedTuple

from trunkline.accounts.models import Agreement
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import tariff_of, tariffs_by_day
from trunkline.core.periods import Span
from trunkline.offers.mobile.choices import TariffLine, Unplaced
from trunkline.offers.mobile.product_keys import OFFER_KEY
from trunkline.offers.mobile.records.placed import Placer
from trunkline.offers.mobile.records.stretches import Stretch, stretches_of
from trunkline.offers.mobile.records.summing import Sum, Sums, sum_up
from trunkline.offers.mobile.rules.fees import Rental
from trunkline.offers.mobile.rules.sim_bill import Bill, Subscription
from trunkline.offers.mobile.rules.traffic import Rate, Rates, Use, allowance_of
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.services.suspensions import paid_spans
from trunkline.usage.engine import open_engine


class RatedSim(NamedTuple):
    """A SIM with its bill for a period.

    `sim` is as it was on its last day of the period, which decides its cost centre.
    """

    service_id: int
    sim: Json
    active: Span
    bill: Bill
    kb_by_month: dict[int, int]
    data_percent: int | None
    is_idle: bool
    # By the id of the employee who pays.
    personal: dict[int, Counter[Rate]]


@dataclass(frozen=True)
class RatedFleet:
    sims: list[RatedSim]
    found: Sums


def rate_fleet(agreement: Agreement, period: Span) -> RatedFleet:
    stretches, spellings = stretches_of(agreement, period), dict[str, str]()
    for stretch in stretches:
        # ANAGRAFE and Anagrafe are one cost centre.
        centre = stretch.sim["cost_centre"]
        stretch.sim["cost_centre"] = spellings.setdefault(centre.casefold(), centre)
    with open_engine() as engine:
        found = sum_up(Placer(engine, agreement, period), stretches)
    sums: dict[int, list[Sum]] = defaultdict(list)
    for each in found.sums:
        sums[each.stretch].append(each)
    rater = _Rater(agreement, period, found)
    by_sim = groupby(enumerate(stretches), lambda pair: pair[1].service_id)
    return RatedFleet(
        [
            rater.rate([(index, stretch, sums[index]) for index, stretch in own])
            for _sim, own in by_sim
        ],
        found,
    )


class _Rater:
    def __init__(self, agreement: Agreement, period: Span, found: Sums) -> None:
        self.period, self.found = period, found
        self.tariff_on = tariffs_by_day(OFFER_KEY, agreement.provider_id)
        self.rates = Rates(self.tariff_on)
        self.subscription = cache(self._subscription)
        suspended = Service.objects.filter(versions__agreement=agreement, suspensions__isnull=False)
        self.suspensions = dict(suspended.values_list("pk", "suspensions"))
        self.allowance = cache(
            lambda plan, price_list: allowance_of(
                plan, tariff_of(PriceList.objects.get(pk=price_list))
            )
        )

    def rate(self, stretches: list[tuple[int, Stretch, list[Sum]]]) -> RatedSim:
        business, personal = [], defaultdict[int, list[Use]](list)
        kb_by_month, allowances = defaultdict[int, int](int), set()
        for _index, stretch, sums in stretches:
            allowance = self.allowance(stretch.sim.get("data_plan"), stretch.price_list_id)
            allowances.add(allowance)
            for each in sums:
                use = Use(each.day, each.line, each.quantity, allowance)
                if not each.is_personal:
                    business.append(use)
                    kb_by_month[each.day.month] += each.quantity * (each.line is TariffLine.DATA)
                elif payer := stretch.sim.get("payer") or _later_payer(stretch):
                    personal[payer].append(use)
                else:
                    self.found.waiting[Unplaced.PAYER, stretch.sim["number"]] += each.records
        first, last = stretches[0][1], stretches[-1][1]
        fees = tuple(
            (days, tuple(stretch.sim.get("fees", {}).items()))
            for _index, stretch, _sums in stretches
            for days in paid_spans(stretch.days, self.suspensions.get(stretch.service_id))
        )
        return RatedSim(
            last.service_id,
            last.sim,
            Span(first.days.first, last.days.last),
            Bill(self.subscription(fees), self.rates.of_business_use(business)),
            kb_by_month,
            100 * max(kb_by_month.values(), default=0) // max(allowances)
            if max(allowances)
            else None,
            self.found.in_use.isdisjoint(index for index, _stretch, _sums in stretches),
            {payer: self.rates.of_personal_use(uses) for payer, uses in personal.items()},
        )

    def _subscription(
        self, fees: tuple[tuple[Span, tuple[tuple[str, str], ...]], ...]
    ) -> Subscription:
        rentals = tuple(
            Rental(key, Decimal(monthly), days) for days, own in fees for key, monthly in own
        )
        price = self.tariff_on(self.period.first).value("sim_fee", "period", "price")
        return Subscription(rentals, sum(days.days for days, _own in fees), self.period.days, price)


def _later_payer(stretch: Stretch) -> int | None:
    """Adding dual billing for a holder also settles their personal use before it."""
    later = ServiceVersion.objects.filter(
        service=stretch.service_id, valid_from__gt=stretch.days.last
    )
    sims = later.values_list("specification", flat=True)
    return next(
        (
            sim["payer"]
            for sim in sims
            if sim.get("payer") and sim["holder"] == stretch.sim["holder"]
        ),
        None,
    )
