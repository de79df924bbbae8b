"""A plant in words: the labels of its services, and what their pages and forms say."""

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core import formatting
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants.diagram import diagram_of
from trunkline.offers.leased_lines.plants.plant import ROOT, Flow, Plant, Site, SiteRole
from trunkline.offers.leased_lines.plants.wiring import slot_ranges
from trunkline.offers.leased_lines.rules import capacity
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import Section

_OPTIONS = {
    "special_quality": _("Special quality (M.1020)"),
    "premium_repair": _("Premium repair"),
    "premium_availability": _("Premium availability"),
}


def label_of_part(part: Plant) -> Phrase:
    circuit, name = part.circuit.label, part.part_name
    if part.role is SiteRole.PROTECTION:
        return Phrase(
            "{part}: {label}", part=label_of_part(part.but(part=ROOT)), label=protection_label(name)
        )
    if part.role is SiteRole.FLOW:
        return Phrase("Flow {name}, {circuit}", name=name, circuit=circuit)
    if part.role is SiteRole.SITE:
        return Phrase("Site {name}, {circuit}", name=name, circuit=circuit)
    main, count = part.sites[0].name, len(part.sites)
    if part.kind is ProductKind.NETWORK:
        return Phrase("RPV-D {main}, {count} {count:site|sites}", main=main, count=count)
    if part.kind is ProductKind.MULTIPOINT:
        return Phrase(
            "Multipoint {circuit} from {main}, {count} {count:site|sites}",
            circuit=circuit,
            main=main,
            count=count,
        )
    a, b = (site.city or site.exchange_name for site in part.sites)
    label = (
        Phrase("{circuit}, {a} – {b}", circuit=circuit, a=a, b=b) if a and b else Phrase.of(circuit)
    )
    return (
        Phrase("{label}, temporary", label=label) if part.kind is ProductKind.TEMPORARY else label
    )


def protection_label(name: str) -> Phrase:
    kind, _dot, site = name.partition(".")
    return {
        "protected": Phrase("Protected access, site {site}", site=site),
        "separate_equipment": Phrase("Separate equipment, site {site}", site=site),
        "route_diversity": Phrase("Route diversity"),
    }[kind]


def distance_of(flow: Flow) -> Phrase:
    return {
        "measured": Phrase("{km} km between the exchanges", km=flow.km),
        "typed": Phrase("{km} km, for staff to confirm", km=flow.km),
        "confirmed": Phrase("{km} km, confirmed by staff", km=flow.km),
    }[flow.source]


def describe_plant(specification: Plant | Json) -> list[Section]:
    plant = specification if isinstance(specification, Plant) else Plant.of(specification)
    is_drawn = plant.role is SiteRole.WHOLE and not plant.is_circuit
    is_temporary, flow = (
        plant.kind is ProductKind.TEMPORARY,
        None if is_drawn else next(iter(plant.flows), None),
    )
    terms: list[tuple[StrOrPromise, object]] = [
        (
            _("Circuit"),
            "" if is_drawn and plant.kind is ProductKind.NETWORK else plant.circuit.label,
        ),
        (_("Minimum term"), "" if is_temporary else plant.term_years.label),
        (_("Wanted for"), formatting.days(plant.days_wanted) if plant.days_wanted else ""),
        (_("Distance"), distance_of(flow) if flow else ""),
        (_("Time slots"), _slots(flow) if flow else ""),
        (_("Branch points"), plant.branch_points),
        (
            _("Options"),
            ", ".join(str(label) for name, label in _OPTIONS.items() if getattr(plant, name)),
        ),
        (_("Protection"), "; ".join(str(protection_label(name)) for name in plant.protections)),
        (_("Paired with"), plant.twin if "route_diversity" in plant.protections else ""),
    ]
    if is_drawn:
        return [Section(_title(plant), terms), Section(_("Sites and flows"), [], _layout(plant))]
    return [Section(_title(plant), terms), *map(_site_section, plant.sites)]


def _title(plant: Plant) -> StrOrPromise:
    if plant.kind is not ProductKind.NETWORK or plant.role is not SiteRole.WHOLE:
        return plant.kind.label
    if not plant.is_high_speed:
        return _("RPV-D up to 2 Mbit/s")
    return (
        _("High-speed RPV-D")
        if all(flow.circuit.is_2m_or_more for flow in plant.flows)
        else _("Unified RPV-D")
    )


def _site_section(site: Site) -> Section:
    rows: list[tuple[StrOrPromise, object]] = [
        (_("Address"), site.whereabouts),
        (_("Exchange"), site.exchange_name),
        (_("Interface"), site.interface.label if site.interface else ""),
        (_("Colocated"), _("yes") if site.colocated else ""),
        (_("Site holder"), site.holder),
        (_("Contact on site"), site.contact),
    ]
    return Section(str(Phrase("Site {name}", name=site.name)), rows)


def _slots(flow: Flow) -> str:
    # In the order of the ends, as PostgreSQL does not keep that of a JSON object's keys.
    framed = (site for site in flow.ends if site in flow.slots)
    return "; ".join(f"{site}: {slot_ranges(flow.slots[site])}" for site in framed)


def _layout(plant: Plant) -> str:
    is_network = plant.kind is ProductKind.NETWORK
    context = {
        "diagram": diagram_of(plant),
        "is_network": is_network,
        "sites": [(site, _load(plant, site) if is_network else "") for site in plant.sites],
        "flows": [(flow, distance_of(flow), _slots(flow)) for flow in plant.flows],
    }
    return render_to_string("leased_lines/_layout.html", context)


def _load(plant: Plant, site: Site) -> str:
    used = capacity.load(site.circuit, [flow.circuit for flow in plant.flows_on(site)])
    return f"{used} / {capacity.channels(site.circuit)}"
