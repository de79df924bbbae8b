"""When each order is due, from the promise that its product made (Allegato B §1-2, §7-8)."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, penalty_base
from trunkline.core.periods import add_months, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.product_keys import PLANTS, PROTECTION
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.rules import delivery
from trunkline.offers.leased_lines.rules.extension import due_behind_first_order
from trunkline.orders.models import Order
from trunkline.orders.ordering.models import STANDING
from trunkline.sla.delivery.terms import (
    DelayCause,
    DelayEffect,
    DelayTotals,
    DeliverySchedule,
    DeliveryTerms,
)


def _case(number: int) -> str:
    return f"Allegato B §1.2, {number}"


def claim_limit(day: date, tariff: Tariff) -> date:
    return add_months(day, tariff.count("limits", "claim_months", "value"))


class LeasedLineDelivery(DeliveryTerms):
    causes: Mapping[str, DelayCause] = {
        "permits": DelayCause(
            _("Waiting for permits"), _case(1), DelayEffect.NEW_DATE, needs_early_notice=True
        ),
        "special_area": DelayCause(
            _("A remote or hard-to-reach site"),
            _case(2),
            DelayEffect.NEW_DATE,
            needs_early_notice=True,
        ),
        "infrastructure": DelayCause(
            _("Infrastructure must be built"),
            _case(3),
            DelayEffect.NEW_DATE,
            needs_early_notice=True,
        ),
        "site_closed": DelayCause(
            _("Site closed, with the standard extension"),
            _case(4),
            DelayEffect.EXTENSION,
            can_cancel_order=True,
        ),
        "site_closed_waiting": DelayCause(
            _("Site closed, and the customer asks to wait"),
            _case(4),
            DelayEffect.SUSPENSION,
            can_cancel_order=True,
        ),
        "customer": DelayCause(
            _("Held up by the customer's errors or changes"), _case(5), DelayEffect.SUSPENSION
        ),
        "requested": DelayCause(
            _("Another date, at the customer's written request"),
            "Allegato B §1.1",
            DelayEffect.NEW_DATE,
        ),
    }

    def schedule(self, order: Order, adjustments: DelayTotals, tariff: Tariff) -> DeliverySchedule:
        facts = LeasedLineFacts.of(order)
        dit, steps = _start(order, facts, tariff)
        if allowance := facts.promise.allowance:
            due, allowed = delivery.allowed_until(dit, allowance)
        else:
            agreed = facts.deferral.due_on if facts.deferral else order.promised_on
            due = max(agreed or dit, dit)
            allowed = [Phrase("The date agreed is {due}.", due=due, clause="Allegato B §7")]
        days_allowed = (due - dit).days
        if behind := facts.behind:
            first_due = self._due_on(Order.objects.get(reference=behind.order))
            due, later = due_behind_first_order(
                due, first_due, behind.kind, behind.sites_before, behind.sites_after, tariff
            )
            allowed += later
        due, delays = delivery.after_delays(
            due,
            days_allowed,
            tariff,
            site_inaccessible=adjustments.is_extended,
            suspended_days=adjustments.suspended_days,
            notified=adjustments.notified_due,
        )
        for needed in _orders_needed(facts):
            if (needed_due := self._due_on(needed)) > due:
                due = needed_due
                delays.append(
                    Phrase(
                        "It cannot be due before {order}, on which it depends: {due}.",
                        order=needed.reference,
                        due=due,
                    )
                )
        return DeliverySchedule(dit, due, [*steps, *allowed, *delays])

    def can_agree_date(self, order: Order) -> bool:
        return order.promised_on is None

    def monthly_fee(self, order: Order) -> Figure:
        if fee := LeasedLineFacts.of(order).promise.monthly_fee:
            return fee
        # A circuit's protections change with it, but are not what was ordered.
        items = [item for item in order.items.all() if item.product_key != PROTECTION]
        return Figure(amount=penalty_base(line for item in items for line in item.lines), steps=[])

    def notice_until(self, starts_on: date, tariff: Tariff) -> date:
        return starts_on + timedelta(days=tariff.count("limits", "notice_days", "value"))

    def waits_until(self, starts_on: date, tariff: Tariff) -> date:
        return term_end(starts_on, tariff.count("limits", "closed_site_months", "value"))

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        assert order.due_on is not None
        table = LeasedLineFacts.of(order).promise.penalty_table
        return delivery.late_delivery(order.due_on, day, monthly_fee, table, tariff)

    def claim_until(self, first_invoiced_on: date, tariff: Tariff) -> date:
        return claim_limit(first_invoiced_on, tariff)

    def _due_on(self, order: Order) -> date:
        return order.due_on or self.schedule(order, DelayTotals(), order.tariff).due_on


def _orders_needed(facts: LeasedLineFacts) -> list[Order]:
    """Those that were still to build its circuits, its network or a part that it needs.

    A variation is left out: its day is agreed, and its DIT waits for them.
    """
    references = {*facts.follows, facts.twin_order} - {*facts.waits_for, ""}
    plants = Q(reference__in=references, product_key__in=PLANTS)
    needed = Order.objects.filter(plants | Q(reference__in=facts.needs))
    return list(needed.order_by("pk"))


def _start(order: Order, facts: LeasedLineFacts, tariff: Tariff) -> tuple[date, list[Phrase]]:
    """A variation starts when the orders before it are delivered, or at the latest were due."""
    assert order.placed_at is not None
    dit, step = delivery.start_of_terms(order.placed_at, tariff)
    steps = [step]
    for earlier in Order.objects.filter(
        reference__in=facts.waits_for, status__in=STANDING
    ).order_by("pk"):
        day = min(filter(None, [earlier.delivered_on, earlier.due_on]), default=dit)
        if day > dit:
            dit = day
            steps.append(
                Phrase(
                    "It waits for {order}, so the DIT is {dit}.",
                    order=earlier.reference,
                    dit=dit,
                    clause="Allegato B §7.1–7.2",
                )
            )
    return dit, steps
