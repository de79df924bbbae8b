"""The first order of a multipoint circuit or an RPV-D."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.plants.descriptions import label_of_part
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.product_keys import MULTIPOINT, NETWORK
from trunkline.offers.leased_lines.products.base import LeasedProduct, exchange_menu, menu_of
from trunkline.offers.leased_lines.products.building import (
    with_multipoint_sites,
    with_network_parts,
)
from trunkline.offers.leased_lines.products.network_form import (
    multipoint_guide,
    network_guide,
    network_options,
)
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules.delivery import sites_allowance
from trunkline.offers.leased_lines.rules.inputs import check_multipoint, check_site_count
from trunkline.offers.leased_lines.rules.network_quote import configuration_line, is_high_speed
from trunkline.offers.leased_lines.schemas.networks import MultipointOrder, NetworkOrder
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options


class Multipoint(LeasedProduct[MultipointOrder]):
    delivery_plan = "built"
    key = MULTIPOINT
    name: StrOrPromise = _("Multipoint circuit")
    summary: StrOrPromise = _(
        "Analogue or up to 19.2 kbit/s, from site 1 to two or more outlying sites."
    )
    schema = MultipointOrder

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        speeds = menu_of(circuit for circuit in Circuit if circuit.has_one_price)
        return {"circuit": speeds, "sites.*.exchange": exchange_menu(agreement)}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return multipoint_guide(answers, None)

    def plan(
        self, request: MultipointOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        check_multipoint(request.circuit)
        check_site_count(len(request.sites), "sites")
        work = Planning(agreement, tariff, facts)
        plant = Plant(kind=ProductKind.MULTIPOINT, spend_band=work.facts.spend_band)
        plant = with_multipoint_sites(
            plant, request.circuit, request.sites, request.branch_points, work
        )
        work.promise(sites_allowance(plant.kind, len(request.sites), tariff))
        return work.plan(label_of_part(plant), [PlantRevision(None, plant, fees=work.fees)])


class Network(LeasedProduct[NetworkOrder]):
    delivery_plan = "built"
    key = NETWORK
    name: StrOrPromise = _("Network (RPV-D)")
    summary: StrOrPromise = _(
        "Three or more sites and the flows between them. Site 1 is the main one."
    )
    schema = NetworkOrder

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return network_options(agreement, typed, [])

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return network_guide(answers, [])

    def plan(
        self, request: NetworkOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        check_site_count(len(request.sites), "sites")
        message = _("The main site has several channels, so it needs 128 kbit/s or more.")
        only_if(request.sites[0].circuit is not Circuit.K64, message, "sites.0.circuit")
        work = Planning(agreement, tariff, facts)
        plant = Plant(
            kind=ProductKind.NETWORK,
            term_years=request.term_years,
            spend_band=work.facts.spend_band,
            premium_repair=request.premium_repair,
            premium_availability=request.premium_availability,
        )
        plant = with_network_parts(plant, request.sites, request.flows, work)
        work.charge(
            ROOT, configuration_line("set_up", plant.is_high_speed, plant.term_years, tariff)
        )
        # Leaving sites out moves no date, so the time follows what was asked for.
        if is_high_speed(
            (site.circuit for site in request.sites), (flow.circuit for flow in request.flows)
        ):
            work.use_study(request.study, Study.Kind.NETWORK)
            work.promise(work.time_from_study("Allegato B §7.3"))
        else:
            work.promise(sites_allowance(plant.kind, len(request.sites), tariff))
        return work.plan(label_of_part(plant), [PlantRevision(None, plant, fees=work.fees)])
