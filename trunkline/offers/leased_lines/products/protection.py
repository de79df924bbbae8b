"""Protected access, and route and equipment diversity (Allegato A §1.6)."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure, total_of
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.plants.holdings import Holding, holding_named, kept
from trunkline.offers.leased_lines.plants.plant import Plant, SiteRole
from trunkline.offers.leased_lines.plants.prices import at_standard_prices, monthly_lines
from trunkline.offers.leased_lines.product_keys import POINT_TO_POINT, PROTECTION
from trunkline.offers.leased_lines.products.changing import PlantChange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.schemas.circuits import ProtectionOrder
from trunkline.offers.leased_lines.studies.links import REQUEST_STUDY
from trunkline.offers.leased_lines.studies.queries import study_menu
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.models import OPEN, STANDING
from trunkline.orders.plans import Json
from trunkline.orders.services.changes import in_service
from trunkline.spreadsheets.tables import plain
from trunkline.web.schema_forms import Options

_ROUTE = "route_diversity"


class Protection(PlantChange[ProtectionOrder]):
    key = PROTECTION
    name: StrOrPromise = _("Protection")
    summary: StrOrPromise = _(
        "Protected access, or diversity from a second 155 Mbit/s circuit."
        " It needs a feasibility study."
    )
    advice = ("", REQUEST_STUDY)
    schema = ProtectionOrder
    acts_on = follows = (POINT_TO_POINT,)
    can_queue = True
    cancellation_clause = "Allegato B §13.3"

    def suits(self, plant: Plant) -> bool:
        return plant.circuit.can_be_protected

    def can_follow(self, order: Order) -> bool:
        return (
            order.product_key in self.follows and Circuit(order.answers["circuit"]).can_be_protected
        )

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        fast = [circuit for circuit in Circuit if circuit.is_155m]
        delivered = in_service(agreement, self.acts_on).filter(
            versions__valid_to=None, versions__specification__sites__0__circuit__in=fast
        )
        on_order = Order.objects.filter(
            agreement=agreement,
            product_key=POINT_TO_POINT,
            status__in=OPEN,
            answers__circuit__in=fast,
        )
        others: list[Any] = [
            each for each in chain(delivered, on_order) if each.reference != typed.get("service")
        ]
        return {
            "study": study_menu(agreement, Study.Kind.PROTECTION),
            "twin": [
                ("", _("None")),
                *((each.reference, f"{each} · {each.label}") for each in others),
            ],
        }

    def changed(
        self, request: ProtectionOrder, plant: Plant, held: Holding, work: Planning
    ) -> Plant:
        wanted = [_ROUTE] if request.twin else []
        for site, end in zip(plant.sites, request.ends, strict=True):
            wanted += [f"{name}.{site.name}" for name, is_wanted in end if is_wanted]
        new = [name for name in wanted if name not in plant.protections]
        if not new:
            raise InvalidInput(_("Choose a protection that the circuit does not have yet."))
        after = plant.but(
            protections=[*plant.protections, *new],
            twin=request.twin.upper() if _ROUTE in new else plant.twin,
        )
        check_diversity(after)
        if _ROUTE in new and not work.facts.is_placed:
            twin = holding_named(request.twin, work.agreement, self.acts_on, "twin")
            _check_twin(plant, held, twin)
            work.facts.twin_order = twin.first_order.reference if twin.first_order else ""
        elif work.facts.twin_order:
            stands = Order.objects.filter(reference=work.facts.twin_order, status__in=STANDING)
            only_if(stands.exists(), _("The other circuit of the pair will not be built."), "twin")
        fees = []
        for key in map(SiteRole.PROTECTION.key, new):
            (standard,) = monthly_lines(at_standard_prices(after.parts()[key]), work.tariff)
            work.facts.standard_fees[key] = Figure(amount=standard.amount, steps=standard.steps)
            fees += monthly_lines(after.parts()[key], work.tariff)
        work.use_study(request.study, Study.Kind.PROTECTION)
        own_fee = Figure(
            amount=total_of(fees, "monthly"), steps=[step for line in fees for step in line.steps]
        )
        work.promise(work.time_from_study("Allegato B §7.4"), monthly_fee=own_fee)
        return after


def check_diversity(plant: Plant) -> None:
    has_equipment = any(name.startswith("separate_equipment") for name in plant.protections)
    only_if(
        _ROUTE in plant.protections or not has_equipment,
        _("Separate equipment needs route diversity."),
        "",
    )


def paired_with(held: Holding, agreement: Agreement) -> list[Service]:
    """The circuits that pay for route diversity from this one."""
    naming_it = in_service(agreement, [POINT_TO_POINT]).filter(
        versions__valid_to=None, versions__specification__twin__in=held.references
    )
    return [circuit for circuit in naming_it if _ROUTE in kept(circuit).protections]


def _check_twin(plant: Plant, held: Holding, twin: Holding) -> None:
    def places(circuit: Plant) -> set[str]:
        return {plain(site.whereabouts) for site in circuit.sites}

    is_pair = (
        twin.references != held.references
        and twin.plant.circuit.is_155m
        and places(twin.plant) == places(plant)
    )
    only_if(
        is_pair,
        _("Route diversity is for two 155 Mbit/s circuits between the same addresses."),
        "twin",
    )
    only_if(
        twin.plant.twin not in held.references or _ROUTE not in twin.plant.protections,
        _("The other circuit pays for this pair already."),
        "twin",
    )
