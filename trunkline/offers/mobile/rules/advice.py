"""Whether another data plan would have cost a SIM less."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import cache

from trunkline.catalog.tariff import Tariff
from trunkline.core.money import ZERO
from trunkline.core.periods import Span, fee_for_span
from trunkline.offers.mobile.choices import DataPlan, TariffLine
from trunkline.offers.mobile.rules.fees import Rental
from trunkline.offers.mobile.rules.sim_bill import Bill
from trunkline.offers.mobile.rules.traffic import PARTS_OF_A_EURO, Rates, allowance_of, in_cents


class PlanComparer:
    def __init__(self, tariff: Tariff) -> None:
        self._tariff = tariff
        self._per_kb = Rates(lambda day: tariff).on(date.min, TariffLine.DATA).parts_each
        self._plans, self._fees_paid = cache(self._plans_over), cache(self._plan_fees)

    def cheapest(
        self, bill: Bill, active: Span, kb_by_month: Collection[int]
    ) -> tuple[str, Decimal]:
        """The plan and what it would have saved, or no plan."""
        paid = self._fees_paid(bill.subscription.rentals)
        paid += sum(
            kb * rate.parts_each
            for rate, kb in bill.charged.items()
            if rate.line is TariffLine.DATA
        )
        cost, plan = min(
            (fee + self._per_kb * sum(max(kb - allowance, 0) for kb in kb_by_month), plan)
            for plan, fee, allowance in self._plans(active)
        )
        # The SIM fee takes back whatever falls below it.
        saving = min(
            in_cents(paid - cost), bill.traffic + bill.services - bill.subscription.full_sim_fee
        )
        return (plan, saving) if saving > 0 else ("", ZERO)

    def _plans_over(self, active: Span) -> list[tuple[str, int, int]]:
        def fee(plan: DataPlan) -> int:
            price = ZERO if plan is DataPlan.METERED else self._tariff.value("plans", plan, "price")
            return int(fee_for_span(price, active) * PARTS_OF_A_EURO)

        return [(plan.value, fee(plan), allowance_of(plan, self._tariff)) for plan in DataPlan]

    def _plan_fees(self, rentals: tuple[Rental, ...]) -> int:
        return int(
            sum(each.exact for each in rentals if each.key in DataPlan.values) * PARTS_OF_A_EURO
        )
