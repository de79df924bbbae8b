"""Further sites and flows (Allegato B §7.1-7.3)."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Days, Phrase
from trunkline.offers.leased_lines.plants.holdings import Holding
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.plants.reference_fees import for_late_change
from trunkline.offers.leased_lines.product_keys import (
    MULTIPOINT,
    MULTIPOINT_EXTENSION,
    NETWORK,
    NETWORK_EXTENSION,
)
from trunkline.offers.leased_lines.products.base import exchange_menu
from trunkline.offers.leased_lines.products.building import (
    with_multipoint_sites,
    with_network_parts,
)
from trunkline.offers.leased_lines.products.changing import ChangeT, PlantChange
from trunkline.offers.leased_lines.products.facts import Behind
from trunkline.offers.leased_lines.products.network_form import (
    multipoint_guide,
    network_guide,
    network_options,
)
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.products.variations import charge_configuration
from trunkline.offers.leased_lines.rules.extension import extension_allowance
from trunkline.offers.leased_lines.schemas.networks import (
    MultipointExtensionOrder,
    NetworkExtensionOrder,
)
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options


class _Extension(PlantChange[ChangeT]):
    delivery_plan = "built"
    can_queue = True

    def _promise(
        self, before: Plant, after: Plant, held: Holding, work: Planning, *, has_study: bool
    ) -> None:
        facts = work.facts
        added = [part.circuit for key, part in after.parts().items() if key not in before.parts()]
        if not added:
            raise InvalidInput(_("Add at least one site or flow."))
        fee = for_late_change(before, after, work.tariff)
        if facts.deferral:
            work.promise(None, monthly_fee=fee)
        elif facts.is_placed:
            work.promise(facts.promise.allowance, monthly_fee=fee)
        elif has_study:
            work.promise(work.time_from_study("Allegato B §7.3"), monthly_fee=fee)
        else:
            work.promise(extension_allowance(after.kind, added, work.tariff), monthly_fee=fee)
        if not facts.is_placed:
            facts.behind = None
            if first := held.first_order:
                facts.behind = Behind(
                    order=first.reference,
                    kind=after.kind,
                    sites_before=len(held.plant.sites),
                    sites_after=len(after.sites),
                )
                work.notes.append(
                    Phrase(
                        "It is due no sooner than {days} after {order}.",
                        days=Days(work.tariff.limit("extension_days")),
                        order=first.reference,
                    )
                )


class MultipointExtension(_Extension[MultipointExtensionOrder]):
    key = MULTIPOINT_EXTENSION
    name: StrOrPromise = _("Add sites")
    summary: StrOrPromise = _("Each new site has a year's term from its own delivery.")
    schema = MultipointExtensionOrder
    acts_on = follows = (MULTIPOINT,)

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"sites.*.exchange": exchange_menu(agreement)}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        plant = self.prospect(answers, agreement)
        return multipoint_guide(answers, plant.sites[0]) if plant else FormGuide()

    def changed(
        self, request: MultipointExtensionOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        after = with_multipoint_sites(
            plant, plant.circuit, request.sites, request.branch_points, work
        )
        self._promise(plant, after, held, work, has_study=False)
        return after


class NetworkExtension(_Extension[NetworkExtensionOrder]):
    key = NETWORK_EXTENSION
    name: StrOrPromise = _("Add sites or flows")
    summary: StrOrPromise = _(
        "They get the network's term, from their own delivery, and its premium options."
    )
    schema = NetworkExtensionOrder
    acts_on = follows = (NETWORK,)

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        plant = self.prospect(typed, agreement)
        return network_options(agreement, typed, plant.sites if plant else [])

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        plant = self.prospect(answers, agreement)
        return network_guide(answers, plant.sites if plant else [])

    def changed(
        self, request: NetworkExtensionOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        after = with_network_parts(plant, request.sites, request.flows, work)
        has_study = charge_configuration(plant, after, request.study, work)
        self._promise(plant, after, held, work, has_study=has_study)
        return after
