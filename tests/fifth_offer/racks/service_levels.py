from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline import sdk


def _penalty(row: str, times: int, fee: Decimal, tariff: sdk.Tariff) -> sdk.Figure:
    share = sdk.PenaltyShare(each=tariff.value("guarantees", row, "value"))
    return sdk.penalty_of(fee, share, times, "§3")


class RackDelivery(sdk.DeliveryTerms):
    def schedule(
        self, order: sdk.Order, adjustments: sdk.DelayTotals, tariff: sdk.Tariff
    ) -> sdk.DeliverySchedule:
        days = tariff.limit("delivery_days")
        due = sdk.due_after(sdk.Phrase("Handover"), order.placed_on, days, "§2")
        return sdk.DeliverySchedule(order.placed_on, due.day, due.steps)

    def penalty(
        self, order: sdk.Order, day: date, monthly_fee: Decimal, tariff: sdk.Tariff
    ) -> sdk.Figure:
        return _penalty("late_day", sdk.days_overdue(order.due_on or day, day), monthly_fee, tariff)


class RackRepairs(sdk.RepairTerms):
    causes = {
        "power": sdk.FaultCause(_("Our power failed"), "§3", earns_penalty=True, is_downtime=True),
        "customer": sdk.FaultCause(_("The customer's own equipment"), "§3"),
    }

    def target(
        self, version: sdk.ServiceVersion, starts_at: datetime, tariff: sdk.Tariff
    ) -> sdk.RepairTarget:
        allowed = tariff.hours("guarantees", "repair_hours", "value")
        always = sdk.Calendar(tariff.region)
        step = sdk.Phrase("Power is back within {allowed}.", allowed=allowed, clause="§3")
        return sdk.RepairTarget(allowed, always, always, step)

    def repair_penalty(
        self,
        version: sdk.ServiceVersion,
        clock: sdk.RepairClock,
        until: datetime,
        fee: Decimal,
        tariff: sdk.Tariff,
    ) -> sdk.Figure:
        return _penalty("late_repair", 1 if clock.late(until) else 0, fee, tariff)

    def availability(
        self,
        version: sdk.ServiceVersion,
        year: sdk.Span,
        outages: Sequence[sdk.Interval],
        fee: Decimal,
        tariff: sdk.Tariff,
    ) -> sdk.Availability:
        promised = tariff.value("guarantees", "availability", "value")
        up = sdk.measure_availability(outages, year, sdk.Calendar(tariff.region), promised, "§3")
        owed = _penalty("low_availability", 1 if up.exact < promised else 0, fee, tariff)
        return sdk.Availability(
            up.percent, promised, up.downtime, up.reference, owed.because(up.step)
        )
