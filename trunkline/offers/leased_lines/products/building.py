"""Adding sites and flows to a plant, for a first order and for an extension alike."""

from collections.abc import Collection, Sequence
from itertools import chain, count

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.plants import wiring
from trunkline.offers.leased_lines.plants.plant import Plant, Site
from trunkline.offers.leased_lines.products.base import checked_interface
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules import capacity
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.schemas.networks import FlowRequest, MultipointSite, NetworkSite


def with_multipoint_sites(
    plant: Plant, circuit: Circuit, rows: Sequence[MultipointSite], points: int, work: Planning
) -> Plant:
    for index, row in enumerate(rows):
        site = work.site(row.name, row, circuit, circuit.interfaces[0], f"sites.{index}")
        plant = _with_site(plant, site, f"sites.{index}.name", work)
        main = plant.sites[0]
        if site != main and site.name not in work.facts.left_out:
            leg = work.flow(
                f"{main.name} – {site.name}",
                main,
                site,
                circuit,
                row.distance_km,
                f"sites.{index}.distance_km",
            )
            plant = plant.but(flows=[*plant.flows, leg])
    plant = plant.but(branch_points=plant.branch_points + points)
    if work.facts.is_placed:
        return plant.without([])
    message = _("Each branch point has two branches or more, so this is too many.")
    only_if(plant.branch_points < len(plant.flows), message, "branch_points")
    return plant


def with_network_parts(
    plant: Plant, sites: Sequence[NetworkSite], flows: Sequence[FlowRequest], work: Planning
) -> Plant:
    for index, row in enumerate(sites):
        capacity.check_access(row.circuit, f"sites.{index}.circuit")
        interface = checked_interface(row.circuit, row.interface, f"sites.{index}.interface")
        site = work.site(row.name, row, row.circuit, interface, f"sites.{index}")
        plant = _with_site(plant, site, f"sites.{index}.name", work)
    for index, flow in enumerate(flows):
        if not touches(flow, work.facts.left_out):
            plant = _with_flow(plant, flow, index, work)
    wiring.check_connected(plant)
    return wiring.with_slots(plant, work.facts.slots)


def touches(flow: FlowRequest, names: Collection[str]) -> bool:
    return not {flow.a.casefold(), flow.b.casefold()}.isdisjoint(map(str.casefold, names))


def _with_site(plant: Plant, site: Site, field: str, work: Planning) -> Plant:
    if site.name in work.facts.left_out:
        return plant
    if any(other.name.casefold() == site.name.casefold() for other in plant.sites):
        raise InvalidInput(_("Another site has this name."), field=field)
    standard = ListPrices(work.tariff, site.circuit).activation().rounded()
    work.charge(site.key, work.prices(plant, site.circuit).activation_line(), standard)
    return plant.but(sites=[*plant.sites, site])


def _with_flow(plant: Plant, row: FlowRequest, index: int, work: Planning) -> Plant:
    prefix = f"flows.{index}"
    a, b = plant.site(row.a, f"{prefix}.a"), plant.site(row.b, f"{prefix}.b")
    if a == b:
        raise InvalidInput(_("A flow joins two different sites."), field=f"{prefix}.b")
    capacity.check_flow(row.circuit, f"{prefix}.circuit")
    if not work.facts.is_placed or index not in work.facts.flow_names:
        work.facts.flow_names[index] = _free_name(f"{a.name} – {b.name}", plant)
    flow = work.flow(
        work.facts.flow_names[index], a, b, row.circuit, row.distance_km, f"{prefix}.distance_km"
    )
    wired = plant.but(flows=[*plant.flows, flow])
    slots = {}
    for site, text, field in ((a, row.slots_a, "slots_a"), (b, row.slots_b, "slots_b")):
        wiring.check_load(wired, site, f"{prefix}.circuit")
        if text:
            slots[site.name] = wiring.typed_slots(
                text, plant, site, row.circuit, f"{prefix}.{field}"
            )
    return wired.with_flow(flow.but(slots=slots))


def _free_name(name: str, plant: Plant) -> str:
    taken = {flow.name for flow in plant.flows}
    return next(
        each for each in chain([name], (f"{name} ({n})" for n in count(2))) if each not in taken
    )
