"""Delivery terms of a point-to-point circuit, for `sla` to keep."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.periods import add_months, term_end
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.point_to_point import delivery_level
from trunkline.offers.leased_lines.rules import delivery
from trunkline.offers.leased_lines.schemas import CircuitOrder
from trunkline.orders.models import Order
from trunkline.sla.terms.delivery import Adjustments, DelayCause, DeliveryTerms, Effect, Schedule


def _case(number: int) -> str:
    return f"Allegato B §1.2, {number}"


def claim_limit(day: date, tariff: Tariff) -> date:
    return add_months(day, tariff.count("limits", "claim_months", "value"))


class PointToPointDelivery(DeliveryTerms):
    causes: Mapping[str, DelayCause] = {
        "permits": DelayCause(
            _("Waiting for permits"), _case(1), Effect.NEW_DATE, needs_early_notice=True
        ),
        "special_area": DelayCause(
            _("A remote or hard-to-reach site"), _case(2), Effect.NEW_DATE, needs_early_notice=True
        ),
        "infrastructure": DelayCause(
            _("Infrastructure must be built"), _case(3), Effect.NEW_DATE, needs_early_notice=True
        ),
        "site_closed": DelayCause(
            _("Site closed, with the standard extension"),
            _case(4),
            Effect.EXTENSION,
            can_cancel_order=True,
        ),
        "site_closed_waiting": DelayCause(
            _("Site closed, and the customer asks to wait"),
            _case(4),
            Effect.SUSPENSION,
            can_cancel_order=True,
        ),
        "customer": DelayCause(
            _("Held up by the customer's errors or changes"), _case(5), Effect.SUSPENSION
        ),
        "requested": DelayCause(
            _("Another date, at the customer's written request"), "Allegato B §1.1", Effect.NEW_DATE
        ),
    }

    def schedule(self, order: Order, adjustments: Adjustments, tariff: Tariff) -> Schedule:
        assert order.placed_at is not None
        request = CircuitOrder.parse(order.answers)
        dit, dit_step = delivery.start_of_terms(order.placed_at, tariff)
        due, steps = delivery.due_date(
            dit,
            delivery.circuit_allowance(request.circuit, delivery_level(request), tariff),
            tariff,
            site_inaccessible=adjustments.is_extended,
            suspended_days=adjustments.suspended_days,
            notified=adjustments.notified_due,
        )
        return Schedule(dit, due, [dit_step, *steps])

    def notice_until(self, starts_on: date, tariff: Tariff) -> date:
        return starts_on + timedelta(days=tariff.count("limits", "notice_days", "value"))

    def waits_until(self, starts_on: date, tariff: Tariff) -> date:
        return term_end(starts_on, tariff.count("limits", "closed_site_months", "value"))

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        assert order.due_on is not None
        level = delivery_level(CircuitOrder.parse(order.answers))
        table = delivery.penalty_table(ProductKind.POINT_TO_POINT, level)
        return delivery.late_delivery(order.due_on, day, monthly_fee, table, tariff)

    def claim_until(self, first_invoiced_on: date, tariff: Tariff) -> date:
        return claim_limit(first_invoiced_on, tariff)
