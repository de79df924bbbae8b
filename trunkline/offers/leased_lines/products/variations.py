"""Changes to what a multipoint circuit or an RPV-D has already (Allegato B §7.1-7.3)."""

from collections.abc import Mapping
from typing import TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure, one_off
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require
from trunkline.offers.leased_lines.circuits import ProductKind, TermYears
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.plants import wiring
from trunkline.offers.leased_lines.plants.descriptions import label_of_part
from trunkline.offers.leased_lines.plants.holdings import Holding
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.reference_fees import for_late_change
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.product_keys import NETWORK
from trunkline.offers.leased_lines.products.base import VOCABULARY, checked_interface, menu_of
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules import capacity
from trunkline.offers.leased_lines.rules.change import speed_fee
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.rules.network_quote import configuration_line
from trunkline.offers.leased_lines.schemas.changes import MoveOrder
from trunkline.offers.leased_lines.schemas.networks import NetworkSpeedOrder, NewSpeed
from trunkline.offers.leased_lines.studies.queries import study_menu
from trunkline.orders.plans import Json
from trunkline.web.schema_forms import Options

VariationT = TypeVar("VariationT", bound=MoveOrder | NetworkSpeedOrder)


def charge_configuration(before: Plant, after: Plant, study: str, work: Planning) -> bool:
    """An RPV-D pays for each order. Returns whether this one needs a study."""
    touched = [
        part
        for key, old, new in PlantRevision(before, after).parts
        if key != ROOT
        for part in (old, new)
        if part
    ]
    is_fast = any(part.is_high_speed for part in touched)
    if is_fast:
        work.use_study(study, Study.Kind.NETWORK)
    if not work.facts.deferral:
        line = configuration_line("variation", is_fast, after.term_years, work.tariff)
        standard = configuration_line("variation", is_fast, TermYears.ONE, work.tariff)
        # Cancelling new sites costs a share of their activation alone (Allegato B §13.2).
        work.charge(
            ROOT,
            line,
            None
            if len(after.sites) > len(before.sites)
            else Figure(amount=standard.amount, steps=standard.steps),
        )
    return is_fast


class Variation(PlantChange[VariationT]):
    vocabulary = VOCABULARY._replace(is_date_agreed=True)
    can_queue = waits_its_turn = True

    def varied(self, request: VariationT, plant: Plant, held: Holding, work: Planning) -> Plant:
        raise NotImplementedError

    def changed(self, request: VariationT, plant: Plant, held: Holding, work: Planning) -> Plant:
        after = self.varied(request, plant, held, work)
        if plant.kind is ProductKind.NETWORK:
            charge_configuration(plant, after, request.study, work)
        work.promise(None, monthly_fee=for_late_change(plant, after, work.tariff))
        return after


class NetworkSpeeds(Variation[NetworkSpeedOrder]):
    key = "leased_lines.network_speeds"
    name: StrOrPromise = _("Change speeds")
    summary: StrOrPromise = _(
        "Of sites and flows, on a day that is agreed, since the service is interrupted."
    )
    schema = NetworkSpeedOrder
    acts_on = follows = (NETWORK,)

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        plant = self.prospect(typed, agreement)
        parts = list(plant.parts().values())[1:] if plant else []
        return {
            "changes.*.name": [
                *menu_of([]),
                *((part.part_name, str(label_of_part(part))) for part in parts),
            ],
            "changes.*.circuit": menu_of(capacity.ACCESS_SPEEDS),
            "study": study_menu(agreement, Study.Kind.NETWORK),
        }

    def varied(
        self, request: NetworkSpeedOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        if len({row.name.casefold() for row in request.changes}) < len(request.changes):
            raise InvalidInput(_("A site or flow is named twice."), field="changes")
        for index, row in enumerate(request.changes):
            if flow := next((each for each in plant.flows if each.name == row.name), None):
                capacity.check_flow(row.circuit, f"changes.{index}.circuit")
                plant = plant.with_flow(flow.but(circuit=row.circuit))
            else:
                plant = _with_faster_or_slower_site(plant, row, f"changes.{index}", work)
        for site in plant.sites:
            wiring.check_load(plant, site, "changes")
        return wiring.with_slots(plant, work.facts.slots)


def _with_faster_or_slower_site(plant: Plant, row: NewSpeed, prefix: str, work: Planning) -> Plant:
    site = plant.site(row.name, f"{prefix}.name")
    capacity.check_access(row.circuit, f"{prefix}.circuit")
    if row.circuit is site.circuit:
        raise InvalidInput(_("This changes nothing."), field=f"{prefix}.circuit")
    interface = row.interface or (
        site.interface if site.interface in row.circuit.interfaces else None
    )
    interface = checked_interface(
        row.circuit, require(interface, f"{prefix}.interface"), f"{prefix}.interface"
    )
    fee = speed_fee(site.circuit, work.prices(plant, row.circuit), ends=1)
    standard = speed_fee(site.circuit, ListPrices(work.tariff, row.circuit), ends=1)
    work.charge(site.key, one_off("activation", Phrase("Change of speed"), fee), standard)
    return plant.with_site(
        site.but(
            circuit=row.circuit,
            interface=interface,
            colocated=site.colocated and row.circuit.is_2m_or_more,
        )
    )
