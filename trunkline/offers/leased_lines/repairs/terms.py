"""Repair and availability of circuits, sites, flows and protections (Allegato B §3-6, §9-12)."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval
from trunkline.core.money import round_half_up, total
from trunkline.core.periods import Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind
from trunkline.offers.leased_lines.delivery.terms import claim_limit
from trunkline.offers.leased_lines.plants.holdings import kept
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant, SiteRole
from trunkline.offers.leased_lines.plants.reference_fees import for_fault
from trunkline.offers.leased_lines.product_keys import (
    NETWORK_FLOW,
    NETWORK_SITE,
    POINT_TO_POINT,
    PROTECTION,
)
from trunkline.offers.leased_lines.rules import availability, repair
from trunkline.offers.leased_lines.rules.repair import Cause
from trunkline.orders.models import Service, ServiceVersion
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget
from trunkline.sla.tickets.terms import FaultCause, RepairTerms, StopReason

_EXCEPTIONS, _WASTED = "Allegato B §3.4", "Allegato B §15"
# Older circuits are measured by calendar year (Allegato B §5).
_GUARANTEE_BEGAN = date(2004, 1, 1)
_SITE_CLOSED = _("The customer's site is closed")


class _Cover(NamedTuple):
    """What picks a service's rows in the tables."""

    product: ProductKind
    circuit: Circuit
    premium_repair: bool = False
    premium_availability: bool = False

    @classmethod
    def of(cls, version: ServiceVersion) -> "_Cover":
        part = Plant.of(version.specification)
        if part.role is SiteRole.PROTECTION:
            # §9.6 and §11.4 give every protection the levels of 155 Mbit/s.
            return cls(ProductKind.PROTECTION, Circuit.M155)
        return cls(part.kind, part.circuit, part.premium_repair, part.premium_availability)


def _parts_on(root: Service, day: date, seen_under: int) -> dict[str, ServiceVersion]:
    children = root.children.filter(started_on__lte=day).exclude(ended_on__lt=day)
    versions = [
        each.version_on(day).as_paid_on(day, seen_under)
        for each in [root, *children.prefetch_related("versions__price_list")]
    ]
    return {version.specification.get("part", ROOT): version for version in versions}


def _siblings(service: Service, key: str) -> list[Service]:
    siblings = Service.objects.filter(parent=service.parent_id, product_key=key)
    return list(siblings.prefetch_related("versions__price_list"))


class LeasedLineRepairTerms(RepairTerms):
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

    def target(self, version: ServiceVersion, starts_at: datetime, tariff: Tariff) -> RepairTarget:
        cover = _Cover.of(version)
        return repair.target(cover.product, cover.circuit, cover.premium_repair, starts_at, tariff)

    def monthly_fee(self, version: ServiceVersion, day: date) -> Figure:
        service, part = version.service, Plant.of(version.specification)
        if part.is_circuit:
            return super().monthly_fee(version, day)
        parts = _parts_on(service.parent or service, day, version.agreement_id)
        if part.kind is ProductKind.MULTIPOINT:
            return Figure(amount=total(each.penalty_base for each in parts.values()), steps=[])
        billed = {key: each.lines for key, each in parts.items()}
        return for_fault(Plant.of(parts[ROOT].specification), part.part, billed)

    def repair_penalty(
        self,
        version: ServiceVersion,
        clock: RepairClock,
        until: datetime,
        fee: Decimal,
        tariff: Tariff,
    ) -> Figure:
        cover = _Cover.of(version)
        return repair.late_repair(
            cover.product, cover.premium_repair, clock.late(until), fee, tariff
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
        if first_day < _GUARANTEE_BEGAN:
            return Span.period_of(first_day, 12)
        return Span(first_day, term_end(first_day, 12))

    def starts_new_year(self, old: ServiceVersion, new: ServiceVersion) -> bool:
        """A change of speed does (Allegato B §6), and so does premium availability (C §3.1).

        Premium repair does only where it alters the hours that are counted.
        """
        before, after = _Cover.of(old), _Cover.of(new)
        if after.circuit.is_2m_or_more or not after.premium_availability:
            before = before._replace(premium_repair=after.premium_repair)
        return before != after

    def guarantees_availability(self, version: ServiceVersion) -> bool:
        """An RPV-D is measured by flow, so a fault at a site counts for each flow there (§11)."""
        return version.service.product_key in (POINT_TO_POINT, PROTECTION, NETWORK_FLOW)

    def relies_on(self, service: Service) -> Sequence[Service]:
        if service.product_key != NETWORK_FLOW:
            return ()
        ends = kept(service).flows[0].ends
        return [site for site in _siblings(service, NETWORK_SITE) if kept(site).part_name in ends]

    def carries(self, service: Service) -> Sequence[Service]:
        if service.product_key != NETWORK_SITE:
            return ()
        name = kept(service).part_name
        return [
            flow for flow in _siblings(service, NETWORK_FLOW) if name in kept(flow).flows[0].ends
        ]

    def availability(
        self,
        version: ServiceVersion,
        year: Span,
        outages: Sequence[Interval],
        fee: Decimal,
        tariff: Tariff,
    ) -> Availability:
        cover = _Cover.of(version)
        return availability.measure_year(
            cover.circuit,
            year,
            outages,
            fee,
            tariff,
            premium=cover.premium_availability,
            premium_repair=cover.premium_repair,
        )

    def claim_until(self, day: date, tariff: Tariff) -> date | None:
        return claim_limit(day, tariff)
