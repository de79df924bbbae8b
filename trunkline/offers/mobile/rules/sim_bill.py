"""One SIM's bill for two months."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Result, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure, PriceLine, one_off
from trunkline.core.money import ZERO, round_half_up
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import (
    Day,
    Flag,
    Label,
    Month,
    Schema,
    first_day_of,
    listed,
    require_order,
    require_within,
)
from trunkline.offers.mobile.choices import Care, DataPlan, Handset, PushEmail, TariffLine
from trunkline.offers.mobile.product_keys import PERIOD_MONTHS
from trunkline.offers.mobile.rules.fees import Rental, fee_keys, monthly_fee
from trunkline.offers.mobile.rules.traffic import Rate, Rates, Use, allowance_of, cost_of, steps_of

MAX_USAGE_ROWS = 20_000

_OPTIONS = _("Options")


class UsageRow(Schema):
    on: Annotated[Day, Label(_("Day"))]
    kind: Annotated[TariffLine, listed(str), Label(_("Tariff line"))]
    quantity: Annotated[
        int, Field(strict=True, ge=0, lt=10**12), Label(_("Seconds, messages or KB"))
    ] = 0
    personal: Annotated[Flag, Label(_("Personal"))] = False


class SimBillInput(RuleInput):
    period: Annotated[Month, Label(_("The period's first month"), _("As in 2026-03."))]
    active_from: Annotated[Day, Label(_("Active from"))]
    active_to: Annotated[Day | None, Label(_("Active to"))] = None
    contract_end: Annotated[Day | None, Label(_("The contract ends"))] = None
    data_plan: Annotated[DataPlan, listed(str), Label(_("Data plan"), section=_OPTIONS)] = (
        DataPlan.METERED
    )
    push_email: Annotated[
        Annotated[PushEmail, listed(str)] | None, Label(_("Push e-mail"), section=_OPTIONS)
    ] = None
    handset: Annotated[
        Annotated[Handset, listed(str)] | None, Label(_("Handset"), section=_OPTIONS)
    ] = None
    push_premium: Annotated[Flag, Label(Care.PUSH_PREMIUM.label, section=_OPTIONS)] = False
    priority: Annotated[Flag, Label(Care.PRIORITY.label, section=_OPTIONS)] = False
    usage: Annotated[list[UsageRow], Field(max_length=MAX_USAGE_ROWS), Label(_("Usage"))] = []


class SimBillResult(Result, frozen=True):
    traffic: Annotated[Decimal, Label(_("Traffic"))]
    services: Annotated[Decimal, Label(_("Services"))]
    handset: Annotated[Decimal, Label(_("Handset"))]
    sim_fee: Annotated[Decimal, Label(_("SIM fee"))]
    total: Annotated[Decimal, Label(_("Total"))]
    personal: Annotated[Decimal, Label(_("Owed by the employee"))]


@dataclass(frozen=True)
class Subscription:
    """All of a bill that does not rest on usage. Many SIMs share one."""

    rentals: tuple[Rental, ...]
    active_days: int
    period_days: int
    sim_price: Decimal

    @cached_property
    def services(self) -> Decimal:
        return round_half_up(
            sum(each.exact for each in self.rentals if each.key not in Handset.values)
        )

    @cached_property
    def handset(self) -> Decimal:
        return round_half_up(sum(each.exact for each in self.rentals if each.key in Handset.values))

    @cached_property
    def full_sim_fee(self) -> Decimal:
        return round_half_up(Fraction(self.sim_price) * self.active_days / self.period_days)


class Bill:
    def __init__(self, subscription: Subscription, charged: Mapping[Rate, int]) -> None:
        self.subscription, self.charged = subscription, charged
        self.traffic, self.services, self.handset = (
            cost_of(charged),
            subscription.services,
            subscription.handset,
        )
        self.sim_fee = max(subscription.full_sim_fee - self.traffic - self.services, ZERO)
        self.total = self.traffic + self.services + self.handset + self.sim_fee

    @property
    def lines(self) -> list[PriceLine]:
        fixed = self.subscription
        handsets = [rental for rental in fixed.rentals if rental.key in Handset.values]
        sim_fee = Phrase(
            "SIM fee: {price} × {days} / {period_days} days = {full}, less traffic and"
            " services of {spent}: {result}.",
            price=fixed.sim_price,
            days=fixed.active_days,
            period_days=fixed.period_days,
            full=fixed.full_sim_fee,
            spent=self.traffic + self.services,
            result=self.sim_fee,
            clause="Canone bimestrale",
        )
        return [
            one_off(key, label, Figure(amount=getattr(self, key), steps=steps))
            for key, label, steps in (
                ("traffic", Phrase("Traffic"), steps_of(self.charged)),
                (
                    "services",
                    Phrase("Services"),
                    [each.step() for each in fixed.rentals if each not in handsets],
                ),
                ("handset", Phrase("Handset"), [each.step() for each in handsets]),
                ("sim_fee", Phrase("SIM fee"), [sim_fee]),
            )
        ]


def sim_bill(request: SimBillInput, tariff: Tariff) -> SimBillResult:
    period = Span.period_of(first_day_of(request.period), PERIOD_MONTHS)
    if period.first != first_day_of(request.period):
        raise InvalidInput(
            _("A period begins in January, March, May, July, September or November."),
            field="period",
        )
    require_order(request, "active_from", "active_to")
    require_order(request, "active_from", "contract_end")
    active = Span(request.active_from, request.active_to or date.max).overlap(period)
    keys = fee_keys(
        request.data_plan,
        request.push_email,
        request.push_premium,
        request.priority,
        request.handset,
    )
    fees = {
        key: monthly_fee(key, request.active_from, request.contract_end, tariff) for key in keys
    }
    rentals = tuple(Rental(key, fee.amount, active) for key, fee in fees.items() if active.days)
    subscription = Subscription(
        rentals, active.days, period.days, tariff.value("sim_fee", "period", "price")
    )
    for index, row in enumerate(request.usage):
        require_within(row.on, period, f"usage.{index}.on")
    rates, allowance = Rates(tariff.on), allowance_of(request.data_plan, tariff)
    rows = sorted(request.usage, key=lambda row: row.on)
    bill = Bill(
        subscription,
        rates.of_business_use(
            Use(row.on, row.kind, row.quantity, allowance) for row in rows if not row.personal
        ),
    )
    personal = rates.of_personal_use(
        Use(row.on, row.kind, row.quantity) for row in rows if row.personal
    )
    steps = [step for figure in (*fees.values(), *bill.lines) for step in figure.steps]
    steps += [
        Phrase("{part}: {label}", part=Phrase("Personal"), label=step)
        for step in steps_of(personal)
    ]
    return SimBillResult(
        **{line.key: line.amount for line in bill.lines},
        total=bill.total,
        personal=cost_of(personal),
        steps=steps,
    )


RULE = Rule(
    "mobile.sim_bill",
    _("A SIM's bill"),
    _("Traffic, services, handset and SIM fee for two months, and the employee's own part."),
    SimBillInput,
    SimBillResult,
    sim_bill,
)
