"""A new point-to-point circuit, for a term or for some days."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import NotOffered
from trunkline.core.figures import Figure
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind, SpeedClass
from trunkline.offers.leased_lines.models import AnnualPlan, Study
from trunkline.offers.leased_lines.plans.queries import (
    next_place,
    plan_drafted_from,
    too_early_for_plan,
)
from trunkline.offers.leased_lines.plants.descriptions import distance_of, label_of_part
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.prices import circuit_lines
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.product_keys import POINT_TO_POINT, TEMPORARY
from trunkline.offers.leased_lines.products.base import (
    LeasedProduct,
    checked_interface,
    exchange_menu,
    interfaces_for,
    menu_of,
)
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules.cancellation import CancellationInput, cancellation
from trunkline.offers.leased_lines.rules.delivery import (
    Level,
    circuit_allowance,
    penalty_table,
    temporary_allowance,
)
from trunkline.offers.leased_lines.rules.inputs import check_temporary
from trunkline.offers.leased_lines.rules.quote import Planned
from trunkline.offers.leased_lines.schemas.circuits import CircuitOrder, TemporaryOrder
from trunkline.offers.leased_lines.schemas.fields import SiteRequest
from trunkline.offers.leased_lines.studies.links import REQUEST_STUDY
from trunkline.offers.leased_lines.studies.queries import study_menu, usable_studies
from trunkline.orders.models import Order
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.importers import order_from_file
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options

_FLOW = "A – B"


class _NewCircuit(LeasedProduct[RequestT]):
    delivery_plan = "built"
    is_temporary = False

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"ends.*.exchange": exchange_menu(agreement)}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        hidden = {"distance_km"} if all(end.get("exchange") for end in answers["ends"]) else set()
        if not answers.get("circuit"):
            return FormGuide({*hidden, "special_quality", "study"})
        circuit = Circuit(answers["circuit"])
        applies = {
            "term_years": not circuit.has_one_price,
            "study": circuit.is_2m_or_more and usable_studies(agreement, Study.Kind.CIRCUITS),
            "ends.0.colocated": circuit.is_2m_or_more,
            "ends.1.colocated": circuit.is_2m_or_more,
            "special_quality": circuit.is_analogue,
            "premium_provisioning": circuit.has_premium_provisioning and not answers.get("study"),
        }
        hidden |= {path for path, does_apply in applies.items() if not does_apply}
        return FormGuide(hidden, {"interface": interfaces_for(circuit)})

    def answers_in(self, specification: Json) -> Json:
        plant = Plant.of(specification).model_dump(mode="json")
        asked = {name: value for name, value in plant.items() if name in self.schema.model_fields}
        first = plant["sites"][0]
        return asked | {
            "circuit": first["circuit"],
            "interface": first["interface"],
            "ends": [
                {name: end[name] for name in SiteRequest.model_fields} for end in plant["sites"]
            ],
            "distance_km": plant["flows"][0]["km"],
        }

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        request = CancellationInput(
            circuit=order.answers["circuit"],
            ordered_on=order.placed_on,
            cancelled_on=day,
            temporary=self.is_temporary,
        )
        result = cancellation(request, tariff)
        return Figure(amount=result.fee, steps=result.steps)

    def _plant(self, request: CircuitOrder | TemporaryOrder, work: Planning, **terms: Any) -> Plant:
        interface = checked_interface(request.circuit, request.interface, "interface")
        a, b = (
            work.site(name, request.ends[index], request.circuit, interface, f"ends.{index}")
            for index, name in enumerate("AB")
        )
        flow = work.flow(_FLOW, a, b, request.circuit, request.distance_km, "distance_km")
        work.notes.append(Phrase("Distance: {distance}.", distance=distance_of(flow)))
        return Plant(
            spend_band=work.facts.spend_band,
            sites=[a, b],
            flows=[flow],
            special_quality=request.special_quality,
            **terms,
        )

    def _plan(self, plant: Plant, work: Planning, **how_ordered: Any) -> Plan:
        fees = [
            line
            for line in circuit_lines(plant, work.tariff, **how_ordered)
            if line.recurrence == "one_off"
        ]
        return work.plan(label_of_part(plant), [PlantRevision(None, plant, fees={ROOT: fees})])


class PointToPoint(_NewCircuit[CircuitOrder]):
    key = POINT_TO_POINT
    name: StrOrPromise = _("Leased line")
    summary: StrOrPromise = _(
        "A dedicated circuit between two sites, from voice band to 2.5 Gbit/s."
    )
    schema = CircuitOrder
    from_file = order_from_file("leased_line_orders")
    once_only = ("study",)
    advice = (
        _(
            "Protected access and route diversity are ordered from this order's page, once it is"
            " placed. They need a feasibility study."
        ),
        REQUEST_STUDY,
    )

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {
            **super().options(agreement, typed),
            "study": study_menu(agreement, Study.Kind.CIRCUITS),
        }

    def plan(
        self, request: CircuitOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        work, circuit = Planning(agreement, tariff, facts), request.circuit
        plant = self._plant(
            request,
            work,
            kind=ProductKind.POINT_TO_POINT,
            term_years=request.term_years,
            premium_repair=request.premium_repair,
            premium_availability=request.premium_availability,
        )
        if request.study:
            work.use_study(request.study, Study.Kind.CIRCUITS, circuit)
        _find_place(work, circuit)
        is_premium = request.premium_provisioning or bool(
            request.study and circuit.has_premium_provisioning
        )
        is_planned = work.facts.planned is Planned.WITHIN and not work.facts.keeps_base_time
        level = Level.PREMIUM if is_premium else Level.PLANNED if is_planned else Level.BASE
        work.promise(
            circuit_allowance(circuit, level, tariff),
            penalty_table=penalty_table(plant.kind, level),
        )
        return self._plan(
            plant,
            work,
            planned=work.facts.planned,
            premium_provisioning=is_premium,
            feasibility_study=bool(request.study),
        )

    def reserve(self, order: Order) -> None:
        super().reserve(order)
        _require_year_of_pct(order)
        circuit = Circuit(order.answers["circuit"])
        if reference := LeasedLineFacts.of(order).annual_plan:
            AnnualPlan.objects.get(reference=reference).places.get_or_create(
                order=order, speed=circuit.speed
            )
        elif warning := too_early_for_plan(order.agreement, circuit):
            timeline.record(order, SYSTEM, warning)


class Temporary(_NewCircuit[TemporaryOrder]):
    key = TEMPORARY
    name: StrOrPromise = _("Temporary circuit")
    summary: StrOrPromise = _(
        "Up to 2 Mbit/s for days or months, at a surcharge and with no yearly term."
    )
    schema = TemporaryOrder
    is_temporary = True
    variation = None
    is_priced_on_delivery = True

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        speeds = (circuit for circuit in Circuit if circuit.speed_class is not SpeedClass.HIGH)
        return {**super().options(agreement, typed), "circuit": menu_of(speeds)}

    def plan(
        self, request: TemporaryOrder, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        check_temporary(request.circuit)
        work, fewest = Planning(agreement, tariff, facts), tariff.limit("temporary_days")
        only_if(
            request.days >= fewest,
            _("A temporary circuit runs for at least %(days)s.")
            % {"days": formatting.days(fewest)},
            "days",
        )
        is_in_sight = work.facts.is_placed or request.days <= FURTHEST_DATE.days
        only_if(is_in_sight, _("Ask for five years at most."), "days")
        plant = self._plant(request, work, kind=ProductKind.TEMPORARY, days_wanted=request.days)
        work.promise(temporary_allowance(request.circuit, tariff))
        plan, first_day = self._plan(plant, work), work.facts.effective_on
        committed_until = first_day + (fewest - 1) * DAY if first_day else None
        return replace(plan, items=[replace(plan.items[0], committed_until=committed_until)])


def _require_year_of_pct(order: Order) -> None:
    plan = plan_drafted_from(order.agreement, order.customer_reference)
    if plan and plan.year != order.placed_on.year:
        message = _(
            "This comes from a PCT, and has the planned price and time only if it is ordered in"
            " %(year)s. To order it now without them, give it another reference."
        )
        raise NotOffered(message % {"year": plan.year}, field="customer_reference")


def _find_place(work: Planning, circuit: Circuit) -> None:
    facts = work.facts
    if not facts.is_placed:
        facts.annual_plan, facts.planned = next_place(work.agreement, circuit)
    if facts.planned:
        work.notes.append(
            Phrase(
                "{place}, {plan}.", place=facts.planned.label, plan=facts.annual_plan, clause="§1.3"
            )
        )
    elif not facts.is_placed and (warning := too_early_for_plan(work.agreement, circuit)):
        work.notes.append(warning)
    if facts.planned is Planned.WITHIN:
        work.notes.append(
            Phrase(
                "A place is taken only by ordering. If others take the last one first, the"
                " price and time are those above the tolerance."
            )
        )
