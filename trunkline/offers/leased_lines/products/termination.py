"""Ending a plant, or one of its sites, flows or protections (Allegato B §14)."""

from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.rules import only_if
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.plants import wiring
from trunkline.offers.leased_lines.plants.exits import exit_fees
from trunkline.offers.leased_lines.plants.holdings import Holding, last_day_wanted
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.product_keys import PARTS, PLANTS
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.products.protection import check_diversity, paired_with
from trunkline.offers.leased_lines.rules.inputs import FEWEST_SITES
from trunkline.offers.leased_lines.schemas.changes import TerminationOrder
from trunkline.orders.models import Service
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import OrderKind


class EarlyOrOrdinaryEnd(PlantChange[TerminationOrder]):
    key = "leased_lines.termination"
    name: StrOrPromise = _("Termination")
    summary: StrOrPromise = _("It ends after its last day. Until then you can cancel at no fee.")
    schema = TerminationOrder
    kind = OrderKind.TERMINATION
    acts_on = (*PLANTS, *PARTS)

    def first_answers(self, service: Service) -> Json:
        days = [service.agreement.today, service.committed_until, last_day_wanted(service)]
        return {"last_day": max(filter(None, days))}

    def effective_on(self, request: TerminationOrder, held: Holding, work: Planning) -> date:
        return request.last_day + DAY

    def changed(
        self, request: TerminationOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant | None:
        earliest = work.agreement.today
        if plant.kind is ProductKind.TEMPORARY:
            earliest = max(earliest, held.services[ROOT].committed_until or earliest)
        last_day = work.day_ahead(request.last_day, earliest, "last_day")
        after = None if held.part == ROOT else _without(plant, held.part)
        for key in plant.parts().keys() - (after.parts() if after else {}):
            for line in exit_fees(held.services[key], last_day, is_whole_plant=after is None):
                work.charge(key, line)
        work.notes.append(Phrase("The last day of service is {day}.", day=last_day))
        if after is None and plant.is_circuit and plant.circuit.is_155m:
            work.notes += map(_diversity_runs_on, paired_with(held, work.agreement))
        return after


def _diversity_runs_on(circuit: Service) -> Phrase:
    return Phrase(
        "{other} pays for route diversity from this circuit until you end that protection.",
        other=circuit.reference,
        clause="Allegato A §1.6.2",
    )


def _without(plant: Plant, part: str) -> Plant:
    after = plant.without([part])
    if plant.is_circuit:
        check_diversity(after)
        return after
    is_main = part == plant.sites[0].key
    is_too_small = len(after.sites) < min(FEWEST_SITES, len(plant.sites))
    only_if(
        not (is_main or is_too_small),
        _("It needs its main site and two more. End it as a whole instead."),
        "",
    )
    wiring.check_connected(after)
    return after
