"""Moving one site of a plant to another address (Allegato A §2.4)."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.core.figures import one_off
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind, SpeedClass
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.plants.holdings import Holding
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant, Site
from trunkline.offers.leased_lines.plants.prices import fee_of
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.product_keys import MULTIPOINT, NETWORK, POINT_TO_POINT
from trunkline.offers.leased_lines.products.base import exchange_menu
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.circuit_changes import promise_as_for_a_new_circuit
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.products.variations import Variation
from trunkline.offers.leased_lines.rules.change import early_move_fee, move_fee
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.schemas.changes import MoveOrder
from trunkline.offers.leased_lines.studies.queries import study_menu
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.spreadsheets.tables import plain
from trunkline.web.schema_forms import Options


class _Move(PlantChange[MoveOrder]):
    delivery_plan = "installed"
    schema = MoveOrder

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        plant = self.prospect(typed, agreement)
        sites = plant.sites if plant else []
        return {
            "site": [
                ("", _("Choose…")),
                *((site.name, f"{site.name} · {site.whereabouts}") for site in sites),
            ],
            "to.exchange": exchange_menu(agreement),
            "study": study_menu(agreement, Study.Kind.NETWORK),
        }

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        plant = self.prospect(answers, agreement)
        if plant is None:
            return FormGuide()
        site = next(
            (each for each in plant.sites if each.name == answers.get("site")), plant.sites[0]
        )
        stays = answers.get("same_building")
        is_measured = answers["to"].get("exchange") and all(
            each.exchange for each in plant.sites if each != site
        )
        applies = {
            "to.exchange": not stays,
            "to.colocated": site.circuit.is_2m_or_more,
            "distance_km": not (stays or is_measured),
            "study": plant.kind is ProductKind.NETWORK and plant.is_high_speed,
        }
        return FormGuide({path for path, does_apply in applies.items() if not does_apply})

    def what_it_does(self, request: MoveOrder, revision: PlantRevision) -> Phrase:
        assert revision.before is not None
        assert revision.after is not None
        old, new = revision.before.site(request.site), revision.after.site(request.site)
        return Phrase(
            "Move of site {site} from {old} to {new}",
            site=old.name,
            old=old.whereabouts or old.exchange_name or "—",
            new=new.whereabouts or new.exchange_name or "—",
        )

    def _moved(self, request: MoveOrder, plant: Plant, held: Holding, work: Planning) -> Plant:
        old, facts = plant.site(request.site, "site"), work.facts
        to = request.to.model_copy(update={"exchange": facts.found_exchange or request.to.exchange})
        new = work.site(old.name, to, old.circuit, old.interface, "to")
        stays = _keeps_building(request, old, facts)
        if stays:
            new = new.but(exchange=old.exchange, exchange_name=old.exchange_name)
        after = plant.with_site(new)
        if not stays and not (new.exchange and new.exchange == old.exchange):
            for flow in plant.flows_on(old):
                # Whoever said "the same building" gave no distance, so staff correct the old one.
                is_unasked = request.same_building and request.distance_km is None
                typed_km = flow.km if is_unasked else request.distance_km
                a, b = map(after.site, flow.ends)
                measured = work.flow(flow.name, a, b, flow.circuit, typed_km, "distance_km")
                after = after.with_flow(measured.but(slots=flow.slots))
        _charge(request, plant, old, held, work)
        return after


def _looks_elsewhere(request: MoveOrder, old: Site, facts: LeasedLineFacts) -> bool:
    exchange = facts.found_exchange or request.to.exchange
    is_other_town = plain(request.to.city) not in ("", plain(old.city))
    return is_other_town or exchange not in ("", old.exchange)


def _keeps_building(request: MoveOrder, old: Site, facts: LeasedLineFacts) -> bool:
    """Staff may refuse the half fee only for want of a copper pair, which moves no exchange."""
    is_refused = facts.is_copper_in_one_building is False
    return request.same_building and not (is_refused and _looks_elsewhere(request, old, facts))


def _charge(request: MoveOrder, plant: Plant, site: Site, held: Holding, work: Planning) -> None:
    facts, part = work.facts, ROOT if plant.is_circuit else site.key
    is_half = request.same_building and site.circuit.speed_class is not SpeedClass.HIGH
    if request.same_building and facts.is_copper_in_one_building is None:
        if is_half:
            work.checks.append(Phrase("Staff must confirm a copper pair within one building."))
        elif _looks_elsewhere(request, site, facts) and not facts.effective_on:
            work.checks.append(Phrase("Staff must confirm that the site stays in its building."))
    is_half = is_half and facts.is_copper_in_one_building is not False
    fee = move_fee(work.prices(plant, site.circuit), is_half)
    standard = (
        None if plant.is_circuit else move_fee(ListPrices(work.tariff, site.circuit), is_half)
    )
    work.charge(part, one_off("relocation", Phrase("Relocation"), fee), standard)
    service = held.services.get(part)
    if service and service.started_on <= facts.requested_on:
        early = service.fee_for_rest_of_term(
            lambda paid, day: early_move_fee(
                service.started_on, day, fee_of(paid, "access", "transmission"), work.tariff
            ),
            service.version_on(facts.requested_on).lines,
            facts.requested_on,
        )
        if early.amount:
            label = Phrase("Fees left of the first months")
            work.charge(part, one_off("early_move", label, early).final())


class Relocation(_Move):
    key = "leased_lines.relocation"
    name: StrOrPromise = _("Relocation")
    summary: StrOrPromise = _("Move one end. With another exchange, the distance is priced anew.")
    acts_on = (POINT_TO_POINT,)

    def changed(self, request: MoveOrder, plant: Plant, held: Holding, work: Planning) -> Plant:
        stays = _keeps_building(request, plant.site(request.site, "site"), work.facts)
        only_if(
            stays or not plant.protections,
            _("End the circuit's protections first."),
            "site",
        )
        promise_as_for_a_new_circuit(plant, work)
        return self._moved(request, plant, held, work)


class SiteMove(_Move, Variation[MoveOrder]):
    key = "leased_lines.site_move"
    name: StrOrPromise = _("Move a site")
    summary: StrOrPromise = _(
        "With its flows, on a day that is agreed, since the service is interrupted."
    )
    acts_on = follows = (MULTIPOINT, NETWORK)

    def varied(self, request: MoveOrder, plant: Plant, held: Holding, work: Planning) -> Plant:
        return self._moved(request, plant, held, work)
