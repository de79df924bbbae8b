"""The editor of sites and flows: its menus, and which fields apply."""

import re
from collections.abc import Sequence

from trunkline.accounts.models import Agreement
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.plants.plant import Site
from trunkline.offers.leased_lines.products.base import exchange_menu, interfaces_for, menu_of
from trunkline.offers.leased_lines.rules import capacity
from trunkline.offers.leased_lines.studies.queries import study_menu
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options


def network_options(
    agreement: Agreement, typed: Json, existing: Sequence[Site]
) -> dict[str, Options]:
    typed_names = (
        str(name).strip()
        for path, name in typed.items()
        if re.fullmatch(r"sites\.\d+\.name", path) and name
    )
    sites = menu_of(dict.fromkeys([*(site.name for site in existing), *typed_names]))
    return {
        "sites.*.exchange": exchange_menu(agreement),
        "sites.*.circuit": menu_of(capacity.ACCESS_SPEEDS),
        "flows.*.circuit": menu_of(capacity.FLOW_SPEEDS),
        "flows.*.a": sites,
        "flows.*.b": sites,
        "study": study_menu(agreement, Study.Kind.NETWORK),
    }


def network_guide(answers: Json, existing: Sequence[Site]) -> FormGuide:
    hidden, allowed = set(), {}
    listed = {site.name for site in existing if site.exchange}
    for index, site in enumerate(answers["sites"]):
        listed |= {site.get("name")} if site.get("exchange") else set()
        if circuit := site.get("circuit"):
            allowed[f"sites.{index}.interface"] = interfaces_for(circuit)
            if not Circuit(circuit).is_2m_or_more:
                hidden.add(f"sites.{index}.colocated")
    for index, flow in enumerate(answers["flows"]):
        if listed.issuperset([flow.get("a"), flow.get("b")]):
            hidden.add(f"flows.{index}.distance_km")
        if flow.get("circuit") and Circuit(flow["circuit"]).is_2m_or_more:
            hidden |= {f"flows.{index}.slots_a", f"flows.{index}.slots_b"}
    return FormGuide(hidden, allowed, refreshed=("flows.*.a", "flows.*.b"))


def multipoint_guide(answers: Json, main: Site | None) -> FormGuide:
    rows = answers["sites"]
    is_main_listed = main.exchange if main else rows and rows[0].get("exchange")
    measured = [index for index, row in enumerate(rows) if is_main_listed and row.get("exchange")]
    return FormGuide({f"sites.{index}.distance_km" for index in measured + ([] if main else [0])})
