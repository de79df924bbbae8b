"""Another speed, interface or kind for a point-to-point circuit (Allegato A §2.2, 2.3, 2.5)."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import one_off
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, Interface
from trunkline.offers.leased_lines.plants.holdings import Holding, kept
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.product_keys import POINT_TO_POINT
from trunkline.offers.leased_lines.products.base import checked_interface, interfaces_for, menu_of
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.rules import capacity
from trunkline.offers.leased_lines.rules.change import conversion_fee, interface_fee, speed_fee
from trunkline.offers.leased_lines.rules.delivery import Level, circuit_allowance, penalty_table
from trunkline.offers.leased_lines.rules.inputs import check_term
from trunkline.offers.leased_lines.schemas.changes import (
    ConversionOrder,
    InterfaceOrder,
    SpeedOrder,
)
from trunkline.orders.models import Service
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options


def promise_as_for_a_new_circuit(circuit: Plant, work: Planning) -> None:
    """The offer gives a change no time of its own."""
    work.promise(
        circuit_allowance(circuit.circuit, Level.BASE, work.tariff),
        penalty_table=penalty_table(circuit.kind, Level.BASE),
    )


def _as(plant: Plant, circuit: Circuit, interface: Interface | None) -> Plant:
    sites = [
        site.but(
            circuit=circuit, interface=interface, colocated=site.colocated and circuit.is_2m_or_more
        )
        for site in plant.sites
    ]
    return plant.but(sites=sites, flows=[plant.flows[0].but(circuit=circuit)])


class SpeedChange(PlantChange[SpeedOrder]):
    key = "leased_lines.speed"
    name: StrOrPromise = _("Change of speed")
    summary: StrOrPromise = _("Also for a further TUG-3 on a fractional circuit. The term runs on.")
    schema = SpeedOrder
    acts_on = (POINT_TO_POINT,)

    def suits(self, plant: Plant) -> bool:
        return not plant.circuit.is_analogue

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"circuit": menu_of(circuit for circuit in Circuit if not circuit.is_analogue)}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return FormGuide(
            allowed={"interface": interfaces_for(answers["circuit"])}
            if answers.get("circuit")
            else {}
        )

    def changed(self, request: SpeedOrder, plant: Plant, held: Holding, work: Planning) -> Plant:
        old, new = plant.circuit, request.circuit
        if new is old:
            raise InvalidInput(_("This changes nothing."), field="circuit")
        check_term(new, plant.term_years, "circuit")
        only_if(
            not plant.protections or (old.is_155m and new.is_155m),
            _("End the circuit's protections first."),
            "circuit",
        )
        if _adds_a_tug(old, new):
            fee = work.prices(plant, old).activation(extends_fraction=True).times(2, "§3.1.1")
            work.charge(
                ROOT, one_off("activation", Phrase("Extension of a fractional circuit"), fee)
            )
        else:
            work.charge(
                ROOT,
                one_off(
                    "activation",
                    Phrase("Change of speed"),
                    speed_fee(old, work.prices(plant, new), ends=2),
                ),
            )
        after = _as(plant, new, checked_interface(new, request.interface, "interface"))
        promise_as_for_a_new_circuit(after, work)
        return after


def _adds_a_tug(old: Circuit, new: Circuit) -> bool:
    has_same_ports = old.endswith("-e1") == new.endswith("-e1")
    return (
        old.is_fractional
        and new.is_155m
        and has_same_ports
        and capacity.channels(new) > capacity.channels(old)
    )


class InterfaceChange(PlantChange[InterfaceOrder]):
    key = "leased_lines.interface"
    name: StrOrPromise = _("Change of interface")
    summary: StrOrPromise = _("At one end or both, for a share of the activation fee.")
    schema = InterfaceOrder
    acts_on = (POINT_TO_POINT,)

    def suits(self, plant: Plant) -> bool:
        return plant.circuit.is_between(Circuit.K128, Circuit.M2)

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        plant = self.prospect(typed, agreement)
        return {"interface": menu_of(plant.circuit.interfaces)} if plant else {}

    def changed(
        self, request: InterfaceOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        fee = interface_fee(work.prices(plant, plant.circuit))
        interface = checked_interface(plant.circuit, request.interface, "interface")
        for site in plant.sites:
            if request.ends.covers(site.name) and site.interface is not interface:
                work.charge(
                    ROOT,
                    one_off(
                        f"interface.{site.name}",
                        Phrase("New interface, site {site}", site=site.name),
                        fee,
                    ),
                )
                plant = plant.with_site(site.but(interface=interface))
        promise_as_for_a_new_circuit(plant, work)
        return plant


class Conversion(PlantChange[ConversionOrder]):
    key = "leased_lines.conversion"
    name: StrOrPromise = _("Analogue conversion")
    summary: StrOrPromise = _("Between 2 and 4 wires, or between normal and special quality.")
    schema = ConversionOrder
    acts_on = (POINT_TO_POINT,)

    def suits(self, plant: Plant) -> bool:
        return plant.circuit.is_analogue

    def first_answers(self, service: Service) -> Json:
        return {
            "circuit": kept(service).circuit.value,
            "special_quality": kept(service).special_quality,
        }

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {"circuit": menu_of(circuit for circuit in Circuit if circuit.is_analogue)}

    def changed(
        self, request: ConversionOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        only_if(
            request.circuit.is_analogue, _("Only analogue circuits can be converted."), "circuit"
        )
        for row, label, is_changed in (
            ("wires", Phrase("Between 2 and 4 wires"), request.circuit is not plant.circuit),
            (
                "quality",
                Phrase("Between normal and special quality"),
                request.special_quality != plant.special_quality,
            ),
        ):
            if is_changed:
                work.charge(
                    ROOT, one_off(row, label, conversion_fee(plant.circuit, row, work.tariff))
                )
        promise_as_for_a_new_circuit(plant, work)
        return _as(plant, request.circuit, Interface.VOICE_BAND).but(
            special_quality=request.special_quality
        )
