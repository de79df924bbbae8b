"""Delivery: when an order is due, what may move that date, and what lateness costs."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple, Protocol

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, penalty_base
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.orders.models import Order


class DelayEffect(Enum):
    """What a cause of delay does to the due date."""

    NEW_DATE = auto()
    FORECAST = auto()
    EXTENSION = auto()
    SUSPENSION = auto()


@dataclass(frozen=True)
class DelayCause:
    """A reason for which the offer lets a delivery date move.

    A NEW_DATE replaces the due date, while a FORECAST only says when to expect a late delivery.
    The others last from one day to another: an EXTENSION adds a fixed allowance, and a SUSPENSION
    stops the clock. One that `has_own_step` is recorded and ended only by the offer's own steps.
    One that `lifts_billing` is not the customer's, so billing that was to start on the due date
    waits for the delivery again.
    """

    label: StrOrPromise
    clause: str
    effect: DelayEffect
    needs_early_notice: bool = False
    can_cancel_order: bool = False
    has_own_step: bool = False
    lifts_billing: bool = False

    @property
    def names_a_date(self) -> bool:
        return self.effect in (DelayEffect.NEW_DATE, DelayEffect.FORECAST)


@dataclass(frozen=True)
class DelayTotals:
    """What an order's delays add up to: the last date notified, and what has happened since."""

    notified_due: date | None = None
    is_extended: bool = False
    suspended_days: int = 0


class DeliverySchedule(NamedTuple):
    """When an order's clock started and when it is due, with the working."""

    starts_on: date
    due_on: date
    steps: list[Phrase]
    advice: Phrase | None = None


class DeliveryTerms(Protocol):
    """An offer's terms for when an order is due, and what lateness costs.

    Subclass it for the defaults.
    """

    causes: Mapping[str, DelayCause] = {}
    # What reports call the figure of `days_late`.
    days_late_label: StrOrPromise = _("Days late")

    def schedule(
        self, order: Order, adjustments: DelayTotals, tariff: Tariff
    ) -> DeliverySchedule: ...

    def notice_until(self, starts_on: date, tariff: Tariff) -> date:
        """The last day on which a cause that needs early notice can be given."""
        return date.max

    def waits_until(self, starts_on: date, tariff: Tariff) -> date:
        """The last day before a cause that can cancel the order does so."""
        return date.max

    def can_agree_date(self, order: Order) -> bool:
        """Whether now is the time to, for a product whose date is agreed."""
        return True

    def days_late(self, order: Order, day: date) -> int:
        """For delivery on `day`, in the days that the offer counts."""
        return max((day - order.due_on).days, 0) if order.due_on else 0

    def monthly_fee(self, order: Order) -> Figure:
        """The fee of which the penalty is a share."""
        return Figure(amount=penalty_base(order.lines), steps=[])

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        """For delivery on `day`."""

    def claim_until(self, first_invoiced_on: date, tariff: Tariff) -> date | None:
        return None


DELIVERY_TERMS = Registry[DeliveryTerms]()


def causes_to_choose(order: Order) -> dict[str, DelayCause]:
    causes = DELIVERY_TERMS[order.product_key].causes
    return {key: cause for key, cause in causes.items() if not cause.has_own_step}
