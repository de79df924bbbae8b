"""A multipoint circuit or an RPV-D as SVG: the main site in the middle, the others around it."""

from collections import Counter
from math import cos, sin, tau
from typing import NamedTuple

from django.template.loader import render_to_string

from trunkline.offers.leased_lines.circuits import Circuit, ProductKind
from trunkline.offers.leased_lines.plants.plant import Flow, Plant, Site
from trunkline.offers.leased_lines.rules import capacity

_MIDDLE, _RADII = (198, 125), (150, 96)
_MOST_LABELLED_LINKS = 14
_BEND = 22


class Node(NamedTuple):
    name: str
    speed: str
    x: int
    y: int
    # How much of the ring around it is filled, in percent.
    load: int


class Edge(NamedTuple):
    path: str
    speed: str
    x: int
    y: int
    width: int


def diagram_of(plant: Plant) -> str:
    nodes = {site.name: _node(plant, site, index) for index, site in enumerate(plant.sites)}
    links, drawn = [], Counter[frozenset[str]]()
    for flow in plant.flows:
        pair = frozenset(flow.ends)
        # A straight line between outlying sites could run through the main one.
        bend = drawn[pair] + (plant.sites[0].name not in pair) * 2
        links.append(_link(flow, nodes[min(pair)], nodes[max(pair)], bend))
        drawn[pair] += 1
    labels = plant.kind is ProductKind.NETWORK and len(links) <= _MOST_LABELLED_LINKS
    context = {"nodes": nodes.values(), "links": links, "labels_links": labels}
    return render_to_string("leased_lines/_diagram.html", context)


def _node(plant: Plant, site: Site, index: int) -> Node:
    x, y = _MIDDLE
    if index:
        angle = tau * ((index - 1) / (len(plant.sites) - 1) - 0.07)
        x, y = round(x + _RADII[0] * cos(angle)), round(y + _RADII[1] * sin(angle))
    load = 0
    if plant.kind is ProductKind.NETWORK:
        used = capacity.load(site.circuit, [flow.circuit for flow in plant.flows_on(site)])
        load = 100 * used // capacity.channels(site.circuit)
    return Node(site.name, _short(site.circuit), x, y, load)


def _link(flow: Flow, a: Node, b: Node, bend: int) -> Edge:
    across, down = b.x - a.x, b.y - a.y
    push = bend * _BEND / max((across**2 + down**2) ** 0.5, 1)
    x, y = (a.x + b.x) / 2 - down * push, (a.y + b.y) / 2 + across * push
    control = round(x - down * push), round(y + across * push)
    path = f"M{a.x} {a.y} Q{control[0]} {control[1]} {b.x} {b.y}"
    return Edge(
        path, _short(flow.circuit), round(x), round(y), 3 if flow.circuit.is_2m_or_more else 1
    )


def _short(circuit: Circuit) -> str:
    return "CDA" if circuit.is_analogue else circuit.speed.replace("m", "M").replace("g", "G")
