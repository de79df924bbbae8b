"""Moving a circuit to a longer term at its anniversary (§1.2)."""

from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.rules import only_if
from trunkline.core.periods import DAY, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import TermYears
from trunkline.offers.leased_lines.plants.holdings import Holding, kept
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.product_keys import POINT_TO_POINT
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.schemas.changes import LongerTermOrder
from trunkline.orders.models import Service
from trunkline.orders.plans import Json

_LAST_ANNIVERSARY = 2


class LongerTerm(PlantChange[LongerTermOrder]):
    key = "leased_lines.longer_term"
    name: StrOrPromise = _("Longer term")
    summary: StrOrPromise = _(
        "Lower monthly fees from the anniversary, for confirming the circuit."
    )
    schema = LongerTermOrder
    acts_on = (POINT_TO_POINT,)

    def applies_to(self, service: Service) -> bool:
        return service.product_key in self.acts_on and bool(
            _terms_open(service, service.agreement.today)
        )

    def first_answers(self, service: Service) -> Json:
        return {"term_years": TermYears.THREE.value}

    def changed(
        self, request: LongerTermOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        message = _(
            "After one year a circuit can move to 2 or 3 years, and after two years to 3 (§1.2)."
        )
        only_if(
            request.term_years in _terms_open(held.services[ROOT], work.facts.requested_on),
            message,
            "term_years",
        )
        last_day = term_end(held.services[ROOT].term_from, 12 * request.term_years)
        day = self.effective_on(request, held, work)
        work.notes.append(
            Phrase(
                "The new fees run from {day}, and the term to {last}.",
                day=day,
                last=last_day,
                clause="§1.2",
            )
        )
        return plant.but(term_years=request.term_years)

    def effective_on(self, request: LongerTermOrder, held: Holding, work: Planning) -> date:
        service = held.services[ROOT]
        return _anniversary(service, _years_served(service, work.facts.requested_on))


def _anniversary(service: Service, years: int) -> date:
    return term_end(service.term_from, 12 * years) + DAY


def _years_served(service: Service, asked_on: date) -> int:
    """By the first anniversary that is not past, and at which the present term is over."""
    years = range(kept(service).term_years, _LAST_ANNIVERSARY + 1)
    return next((n for n in years if asked_on <= _anniversary(service, n)), max(TermYears))


def _terms_open(service: Service, asked_on: date) -> list[TermYears]:
    if kept(service).circuit.has_one_price:
        return []
    return [term for term in TermYears if term > _years_served(service, asked_on)]
