"""Repair and availability terms of a point-to-point circuit, for `sla` to keep."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.money import round_half_up
from trunkline.core.periods import Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.rules import availability, repair
from trunkline.offers.leased_lines.rules.repair import Cause
from trunkline.offers.leased_lines.schemas import CircuitOrder, Specification
from trunkline.offers.leased_lines.service_levels.delivery import claim_limit
from trunkline.orders.models import ServiceVersion
from trunkline.sla.clocks import Availability, RepairClock, Target
from trunkline.sla.terms.upkeep import FaultCause, StopReason

_EXCEPTIONS, _WASTED = "Allegato B §3.4", "Allegato B §15"
_SITE_CLOSED = _("The customer's site is closed")


def _ordered(version: ServiceVersion) -> CircuitOrder:
    return Specification.model_validate(version.specification).ordered


class PointToPointUpkeep:
    works_notice: Callable[[bool, Tariff], int] | None = None
    causes: Mapping[str, FaultCause] = {
        "provider": FaultCause(
            Cause.PROVIDER.label, "Allegato B §3.3", earns_penalty=True, is_downtime=True
        ),
        # It is the stop that takes this fault out of availability, so withdrawing it undoes both.
        "site_closed": FaultCause(
            _SITE_CLOSED, _EXCEPTIONS, earns_penalty=True, is_downtime=True, stop="site_closed"
        ),
        "special_area": FaultCause(
            _("A remote site, with an agreed time"),
            _EXCEPTIONS,
            earns_penalty=True,
            needs_agreed_time=True,
        ),
        "force_majeure": FaultCause(Cause.FORCE_MAJEURE.label, _EXCEPTIONS),
        "third_party": FaultCause(Cause.THIRD_PARTY.label, _EXCEPTIONS),
        "customer": FaultCause(_("The customer's own equipment"), _WASTED, is_wasted_visit=True),
        "no_fault": FaultCause(_("No fault found"), _WASTED, is_wasted_visit=True),
    }
    stop_reasons: Mapping[str, StopReason] = {
        "site_closed": StopReason(_SITE_CLOSED, _EXCEPTIONS, restarts=True)
    }
    # §3.3 counts from report to resolution, and excepts nothing but a closed site.
    stop_while_confirming = ""

    def target(self, version: ServiceVersion, starts_at: datetime, tariff: Tariff) -> Target:
        ordered = _ordered(version)
        return repair.target(
            ProductKind.POINT_TO_POINT, ordered.circuit, ordered.premium_repair, starts_at, tariff
        )

    def repair_penalty(
        self, version: ServiceVersion, clock: RepairClock, until: datetime, tariff: Tariff
    ) -> Figure:
        premium, fee = _ordered(version).premium_repair, version.penalty_base
        return repair.late_repair(
            ProductKind.POINT_TO_POINT, premium, clock.late(until), fee, tariff
        )

    def wasted_visit(self, tariff: Tariff) -> Figure:
        price = round_half_up(tariff.value("changes", "wasted_visit", "price"))
        step = Phrase(
            "A visit that finds no fault of the provider's costs {price}.",
            price=price,
            clause=_WASTED,
        )
        return Figure(amount=price, steps=[step])

    def year_from(self, first_day: date) -> Span:
        return Span(first_day, term_end(first_day, 12))

    def starts_new_year(self, old: ServiceVersion, new: ServiceVersion) -> bool:
        """A change of speed does (Allegato B §6), and so does premium availability (C §3.1)."""
        before, after = _ordered(old), _ordered(new)
        return (before.circuit, before.premium_availability) != (
            after.circuit,
            after.premium_availability,
        )

    def availability(
        self, version: ServiceVersion, year: Span, outages: Sequence[Interval], tariff: Tariff
    ) -> Availability:
        ordered = _ordered(version)
        return availability.measure_year(
            ordered.circuit,
            year,
            outages,
            version.penalty_base,
            tariff,
            premium=ordered.premium_availability,
            premium_repair=ordered.premium_repair,
        )

    def yearly_cap(self, version: ServiceVersion, tariff: Tariff) -> Decimal | None:
        return None

    def claim_until(self, day: date, tariff: Tariff) -> date | None:
        return claim_limit(day, tariff)
