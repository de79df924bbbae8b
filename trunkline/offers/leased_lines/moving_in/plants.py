"""The plant that the rows of a file describe, built as an order would build it."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidFields, InvalidInput, Refusal
from trunkline.core.schemas import require
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind, TermYears
from trunkline.offers.leased_lines.exchanges.importers import ExchangeNames
from trunkline.offers.leased_lines.ordering.columns import CIRCUIT
from trunkline.offers.leased_lines.plants.plant import Flow, Plant
from trunkline.offers.leased_lines.products.base import checked_interface
from trunkline.offers.leased_lines.products.building import (
    with_multipoint_sites,
    with_network_parts,
)
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.products.protection import check_diversity
from trunkline.offers.leased_lines.rules.inputs import check_multipoint, check_site_count
from trunkline.offers.leased_lines.schemas.circuits import CircuitOrder
from trunkline.offers.leased_lines.schemas.networks import FlowRequest, MultipointSite, NetworkSite
from trunkline.orders.moving_in.service_importers import ImportedService
from trunkline.orders.plans import Json
from trunkline.spreadsheets.columns import FileTable

SITE, FLOW = "site", "flow"

_PROTECTIONS = {
    f"{name}_{end.lower()}": f"{name}.{end}"
    for end in "AB"
    for name in ("protected", "separate_equipment")
}
# The column of each field of a site or a flow.
_COLUMNS = {
    "name": "site_a",
    "a": "site_a",
    "b": "site_b",
    "circuit": "speed",
    **{name: f"{name}_a" for name in ("exchange", "address", "city", "contact", "colocated")},
}


def circuit_of(values: Json, work: Planning, twin: ImportedService | None) -> Plant:
    request = CircuitOrder.parse(CIRCUIT.of(values))
    interface = checked_interface(request.circuit, request.interface, "interface")
    a, b = (
        work.site(name, request.ends[index], request.circuit, interface, f"ends.{index}")
        for index, name in enumerate("AB")
    )
    flow = work.flow("A – B", a, b, request.circuit, request.distance_km, "distance_km")
    protections = [name for column, name in _PROTECTIONS.items() if values.get(column)]
    plant = Plant(
        kind=values.get("product", ProductKind.POINT_TO_POINT),
        term_years=request.term_years,
        spend_band=work.facts.spend_band,
        sites=[a, b],
        flows=[_as_contracted(flow, values)],
        special_quality=request.special_quality,
        premium_repair=request.premium_repair,
        premium_availability=request.premium_availability,
        protections=["route_diversity"] * bool(twin) + protections,
    )
    check_diversity(plant)
    return plant


def _as_contracted(flow: Flow, values: Json) -> Flow:
    """A distance that the file gives is the contract's, whatever the exchanges measure today."""
    if "distance_km" not in values:
        return flow
    return flow.but(km=values["distance_km"], source="confirmed")


def plant_of_parts(
    table: FileTable,
    whole: ImportedService,
    parts: Sequence[ImportedService],
    work: Planning,
    names: ExchangeNames,
) -> tuple[Plant, dict[str, ImportedService]] | None:
    """With the row of each site and flow, by its key. A problem is told on the row that has it."""
    is_network = whole.row["product"] == ProductKind.NETWORK
    rows = {
        "sites": [each for each in parts if each.row["product"] == SITE],
        "flows": [each for each in parts if each.row["product"] == FLOW],
    }
    schemas = {SITE: NetworkSite if is_network else MultipointSite, FLOW: FlowRequest}
    requests = {}
    for part in parts:
        with table.checking(part.row):
            if part.row["product"] == FLOW and not is_network:
                raise InvalidInput(_("A multipoint has sites only."), field="product")
            requests[part] = _request(schemas[part.row["product"]], names.resolved(part.row.values))
    if len(requests) < len(parts):
        return None
    sites, flows = ([requests[each] for each in rows[name]] for name in ("sites", "flows"))
    try:
        plant = (_network if is_network else _multipoint)(whole.row.values, sites, flows, work)
    except Refusal as refusal:
        for path, fault in refusal.by_field.items():
            *way, field = path.split(".")
            row = rows[way[0]][int(way[1])].row if len(way) == 2 else whole.row
            table.fault(row, _COLUMNS.get(field, field), fault)
        return None
    measured = rows["flows"] if is_network else rows["sites"][1:]
    plant = plant.but(
        flows=[
            _as_contracted(flow, each.row.values)
            for flow, each in zip(plant.flows, measured, strict=True)
        ]
    )
    keys = [each.key for each in (*plant.sites, *(plant.flows if is_network else ()))]
    return plant, dict(zip(keys, [*rows["sites"], *rows["flows"]], strict=True))


def _request(schema: type[NetworkSite | MultipointSite | FlowRequest], values: Json) -> object:
    columns = {field: _COLUMNS.get(field, field) for field in schema.model_fields}
    try:
        return schema.parse({f: values[name] for f, name in columns.items() if name in values})
    except Refusal as refusal:
        faults = {columns.get(field, field): text for field, text in refusal.by_field.items()}
        raise InvalidFields(faults) from None


def _network(values: Json, sites: list, flows: list, work: Planning) -> Plant:
    check_site_count(len(sites), "")
    plant = Plant(
        kind=ProductKind.NETWORK,
        term_years=values.get("term", TermYears.ONE),
        spend_band=work.facts.spend_band,
        premium_repair=values.get("premium_repair", False),
        premium_availability=values.get("premium_availability", False),
    )
    return with_network_parts(plant, sites, flows, work)


def _multipoint(values: Json, sites: list, flows: list, work: Planning) -> Plant:
    circuit = Circuit(require(values.get("speed"), "circuit"))
    check_multipoint(circuit)
    check_site_count(len(sites), "")
    plant = Plant(kind=ProductKind.MULTIPOINT, spend_band=work.facts.spend_band)
    return with_multipoint_sites(plant, circuit, sites, values.get("branch_points") or 1, work)
