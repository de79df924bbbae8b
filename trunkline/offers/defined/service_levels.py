"""An own offer's delivery, repair and availability clauses, as the `sla` package takes them.

Each order and service names its own version, so these hold no figures themselves.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import OwnText
from trunkline.offers.defined.document.products import DeliveryClause, ProductPart, RepairClause
from trunkline.offers.defined.formulas.values import Duration
from trunkline.offers.defined.rules import clocks
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.versions.catalogue import version_of
from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.models import Order, ServiceVersion
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget
from trunkline.sla.delivery.terms import (
    DelayCause,
    DelayEffect,
    DelayTotals,
    DeliverySchedule,
    DeliveryTerms,
)
from trunkline.sla.tickets.terms import FaultCause, RepairTerms, StopReason

_BEYOND_CONTROL = _("Force majeure")
_WAITING = _("Waiting for the customer")


def _claim_until(day: date, tariff: Tariff) -> date | None:
    days = version_of(tariff.price_list_id).definition.document.claim_days
    return day + days * DAY if days else None


def ordered(order: Order, tariff: Tariff) -> ConfiguredProduct:
    """What an order is for, at the price that was accepted."""
    item = order.items.all()[0]
    configuration = specification_of(item.specification).configuration(tariff, item.lines)
    return configuration.knowing(one_off_fee=order.one_off or Decimal(0))


def delivery_clause(order: Order) -> DeliveryClause:
    """That of a change has its own days, which were worked out when it was planned."""
    product = specification_of(order.items.all()[0].specification).configuration().product
    clause = product.delivery or DeliveryClause(days="0")
    return (
        clause.model_copy(update={"days": str(order.facts["days"])})
        if "days" in order.facts
        else clause
    )


class OwnDeliveryTerms(DeliveryTerms):
    causes = {
        "customer": DelayCause(_WAITING, "", DelayEffect.SUSPENSION),
        "force_majeure": DelayCause(_BEYOND_CONTROL, "", DelayEffect.SUSPENSION),
        "agreed_date": DelayCause(_("Another date was agreed"), "", DelayEffect.NEW_DATE),
        "provider": DelayCause(_("The provider is late"), "", DelayEffect.FORECAST),
    }

    def schedule(self, order: Order, adjustments: DelayTotals, tariff: Tariff) -> DeliverySchedule:
        assert order.placed_at is not None
        configuration, clause = ordered(order, tariff), delivery_clause(order)
        start, _days, due = clocks.due_date(configuration, clause, order.placed_at)
        due = due.replaced_by(adjustments.notified_due, clause.clause)
        due = due.suspended(adjustments.suspended_days, clause.clause)
        return DeliverySchedule(start, due.day, due.steps)

    def days_late(self, order: Order, day: date) -> int:
        configuration = ordered(order, order.tariff)
        return clocks.days_late(configuration, delivery_clause(order), order.due_on or day, day)

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        assert order.placed_at is not None
        configuration = ordered(order, tariff).knowing(monthly_fee=monthly_fee)
        clause, due = delivery_clause(order), order.due_on or day
        return clocks.delivery_penalty(configuration, clause, order.placed_at, due, day)

    def claim_until(self, first_invoiced_on: date, tariff: Tariff) -> date | None:
        return _claim_until(first_invoiced_on, tariff)


def _running(version: ServiceVersion, tariff: Tariff | None = None) -> ConfiguredProduct:
    configuration = specification_of(version.specification).configuration(tariff, version.lines)
    return configuration.knowing(monthly_fee=version.penalty_base)


@dataclass(frozen=True)
class OwnRepairTerms(RepairTerms):
    product: str
    severity: str = ""

    causes = {
        "provider": FaultCause(_("The provider's fault"), "", earns_penalty=True, is_downtime=True),
        "degradation": FaultCause(
            _("The provider's fault, without an outage"), "", earns_penalty=True
        ),
        "customer": FaultCause(_("The customer's own equipment"), ""),
        "force_majeure": FaultCause(_BEYOND_CONTROL, ""),
        "no_fault": FaultCause(_("No fault found"), "", falls_on_reopening=True),
    }
    stop_reasons = {
        "customer": StopReason(_WAITING, ""),
        "force_majeure": StopReason(_BEYOND_CONTROL, ""),
    }
    stop_while_confirming = "customer"

    def _part(self, tariff: Tariff) -> ProductPart:
        return version_of(tariff.price_list_id).definition.document.products[self.product]

    def takes_faults(self, version: ServiceVersion) -> bool:
        return _running(version).product.repair is not None

    def severities(self, tariff: Tariff) -> Mapping[str, StrOrPromise]:
        repair = self._part(tariff).repair
        listed = repair.severities if repair else {}
        return {key: name or OwnText({"": key}) for key, name in listed.items()}

    def for_severity(self, severity: str) -> RepairTerms:
        return replace(self, severity=severity)

    def target(self, version: ServiceVersion, starts_at: datetime, tariff: Tariff) -> RepairTarget:
        configuration = _running(version, tariff)
        clause = configuration.product.repair or _NO_REPAIR
        return clocks.repair_target(configuration, clause, self._severity_in(clause), starts_at)

    def repair_penalty(
        self,
        version: ServiceVersion,
        clock: RepairClock,
        until: datetime,
        fee: Decimal,
        tariff: Tariff,
    ) -> Figure:
        configuration = _running(version, tariff)
        clause = configuration.product.repair or _NO_REPAIR
        return clocks.repair_penalty(configuration, clause, self._severity_in(clause), clock, until)

    def _severity_in(self, clause: RepairClause) -> str:
        """A back-dated change can put a fault under a version that has other severities."""
        return (
            self.severity
            if self.severity in clause.severities
            else next(iter(clause.severities), "")
        )

    def period_from(self, version: ServiceVersion, first_day: date) -> Span:
        clause = _running(version).product.availability
        return clocks.period_from(clause, first_day, version.service.started_on)

    def starts_new_year(self, old: ServiceVersion, new: ServiceVersion) -> bool:
        return old.specification != new.specification and _guarantee(old) != _guarantee(new)

    def guarantees_availability(self, version: ServiceVersion) -> bool:
        return _running(version).product.availability is not None

    def availability(
        self,
        version: ServiceVersion,
        year: Span,
        outages: Sequence[Interval],
        fee: Decimal,
        tariff: Tariff,
    ) -> Availability:
        configuration = _running(version, tariff)
        assert configuration.product.availability is not None
        return clocks.availability(configuration, configuration.product.availability, year, outages)

    def yearly_cap(self, version: ServiceVersion, tariff: Tariff) -> Decimal | None:
        configuration = _running(version)
        repair = configuration.product.repair
        return configuration.amount(repair.cap, "", "").amount if repair and repair.cap else None

    def cap_period(self, version: ServiceVersion, day: date, measured: Span) -> Span:
        repair = _running(version).product.repair
        return (
            Span.period_of(day, clocks.MONTHS_IN[repair.cap_period])
            if repair and repair.cap
            else measured
        )

    def claim_until(self, day: date, tariff: Tariff) -> date | None:
        return _claim_until(day, tariff)


class OwnRepairTermsWithWorks(OwnRepairTerms):
    """For a product whose offer lets the provider announce works."""

    def works_notice(self, interrupts: bool, tariff: Tariff) -> int:
        repair = self._part(tariff).repair
        return (repair and repair.works_notice_days) or 0


# For a fault that a back-dated change has put under a version without a repair clause.
_NO_REPAIR = RepairClause(target="2000h")


def _guarantee(version: ServiceVersion) -> object:
    """What is measured, and against what. It is compared, so any length of period will do."""
    configuration = _running(version)
    if (clause := configuration.product.availability) is None:
        return None
    hours = configuration.value(clause.hours)
    period = configuration.knowing(
        period_length=Duration(1000), period_start=version.service.started_on
    )
    return (
        clause.period,
        configuration.definition.document.hours.get(hours),
        clocks.guarantee(period, clause),
    )
