"""What each service of a plant costs a month. The rules do the sums."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.money import total
from trunkline.core.remembering import remembered
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind, SpendBand, TermYears
from trunkline.offers.leased_lines.plants.plant import Plant, SiteRole
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.rules.multipoint_quote import branch_lines
from trunkline.offers.leased_lines.rules.network_quote import end_lines
from trunkline.offers.leased_lines.rules.premiums import premium_lines
from trunkline.offers.leased_lines.rules.quote import End, QuoteInput, quote


def list_prices(plant: Plant, circuit: Circuit, tariff: Tariff) -> ListPrices:
    return ListPrices(tariff, circuit, plant.term_years, plant.spend_band)


def at_standard_prices(plant: Plant) -> Plant:
    return plant.but(term_years=TermYears.ONE, spend_band=SpendBand.UP_TO_3M)


def monthly_lines(part: Plant, tariff: Tariff) -> list[PriceLine]:
    if part.is_circuit:
        lines = [line for line in circuit_lines(part, tariff) if line.recurrence == "monthly"]
        if part.role is SiteRole.WHOLE:
            return [line for line in lines if line.key not in part.protections]
        own = next(line for line in lines if line.key == part.part_name)
        return [own.model_copy(update={"in_penalty_base": True})]
    if part.role is SiteRole.WHOLE:
        if part.kind is ProductKind.NETWORK:
            return []
        return list(branch_lines(part.circuit, part.branch_points, part.active_branches, tariff))
    prices = list_prices(part, part.circuit, tariff)
    transmission = [prices.transmission_line(flow.km) for flow in part.flows]
    if part.kind is ProductKind.MULTIPOINT:
        return [prices.access_line(), *transmission]
    if part.role is SiteRole.SITE:
        return end_lines(prices, part.sites[0].colocated)
    return [
        *transmission,
        *premium_lines(part.circuit, part.premium_repair, part.premium_availability, tariff),
    ]


def circuit_lines(circuit: Plant, tariff: Tariff, **how_ordered: Any) -> list[PriceLine]:
    has = circuit.protections.__contains__
    request = QuoteInput(
        circuit=circuit.circuit,
        distance_km=circuit.flows[0].km,
        term_years=circuit.term_years,
        spend_band=circuit.spend_band,
        ends=[
            End(
                colocated=site.colocated,
                protected=has(f"protected.{site.name}"),
                separate_equipment=has(f"separate_equipment.{site.name}"),
            )
            for site in circuit.sites
        ],
        temporary=circuit.kind is ProductKind.TEMPORARY,
        special_quality=circuit.special_quality,
        route_diversity=has("route_diversity")
        or any(name.startswith("separate") for name in circuit.protections),
        premium_repair=circuit.premium_repair,
        premium_availability=circuit.premium_availability,
        **how_ordered,
    )
    return list(_quoted(request.model_dump_json(exclude_unset=True), tariff))


@remembered
def _quoted(request: str, tariff: Tariff) -> list[PriceLine]:
    """Many circuits of a large order are alike, and share their lines with all their working."""
    return quote(QuoteInput.model_validate_json(request), tariff).lines


def fee_of(lines: Iterable[PriceLine], *kinds: str) -> Decimal:
    """The sum of the lines of some kinds, such as "access" at every end."""
    return total(line.amount for line in lines if line.key.partition(".")[0] in kinds)
