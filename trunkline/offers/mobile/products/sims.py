"""New SIMs."""

from collections.abc import Mapping
from functools import cache

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.offers.mobile.choices import DataPlan, Handset, PushEmail
from trunkline.offers.mobile.product_keys import SIM
from trunkline.offers.mobile.products.base import (
    MobileProduct,
    factor_notes,
    first_day_of_service,
    monthly_line,
)
from trunkline.offers.mobile.products.employees import enrol, require_employee
from trunkline.offers.mobile.rules.fees import fee_label, monthly_fee
from trunkline.offers.mobile.schemas import Employee, KeptSim, SimChoices, SimOrder
from trunkline.orders.models import Order
from trunkline.orders.ordering.importers import order_from_file
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import FormGuide, Section
from trunkline.web.answer_rows import rows_of
from trunkline.web.schema_forms import Options


def sim_label(sim: KeptSim) -> Phrase:
    return Phrase("SIM {number}", number=" · ".join(filter(None, [sim.number, sim.holder])))


def sims_overview(order: Order) -> list[Section]:
    sims = [KeptSim.model_validate(item.specification) for item in order.items.all()]
    rows = [(sim, [fee_label(key) for key in sim.fees]) for sim in sims]
    return [Section(_("SIMs"), [], render_to_string("mobile/_sims.html", {"rows": rows}))]


class NewSims(MobileProduct[SimOrder]):
    delivery_plan = "shipped"
    key = SIM
    name: StrOrPromise = _("SIMs")
    summary: StrOrPromise = _("One or many, each with its holder, data plan and handset.")
    schema = SimOrder
    has_own_billing = True
    from_file = order_from_file("sim_order")

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {
            "sims.*.data_plan": [("", DataPlan.METERED.label), *DataPlan.choices[1:]],
            "sims.*.push_email": [("", _("None")), *PushEmail.choices],
            "sims.*.handset": [("", _("None")), *Handset.choices],
        }

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        hidden = set()
        for index, row in enumerate([*answers["sims"], {}]):
            if not row.get("dual_billing"):
                hidden |= {f"sims.{index}.{name}" for name in Employee.model_fields}
            if row.get("push_email") != PushEmail.TYPE_1:
                hidden.add(f"sims.{index}.push_premium")
        return FormGuide(hidden)

    def plan(self, request: SimOrder, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        if not request.sims:
            raise InvalidInput(_("Give at least one SIM."), field="sims")
        day, items = first_day_of_service(agreement, facts), []
        fee_of = cache(lambda key: monthly_fee(key, day, agreement.ends_on, tariff))
        for index, row in enumerate(request.sims):
            fees = {key: fee_of(key) for key in row.fee_keys(f"sims.{index}.")}
            sim = KeptSim(
                **row.model_dump(include=set(SimChoices.model_fields)),
                **facts["cards"][index] if "cards" in facts else {},
                payer=facts.get("payers", {}).get(row.tax_code) if row.dual_billing else None,
                fees={key: fee.amount for key, fee in fees.items()},
            )
            lines = [monthly_line(key, fee) for key, fee in fees.items()]
            items.append(
                PlannedItem(
                    sim_label(sim), sim.model_dump(mode="json", exclude_defaults=True), lines
                )
            )
        sim_fee = Phrase(
            "Each SIM also pays up to {price} for two months, less its traffic and services.",
            price=tariff.value("sim_fee", "period", "price"),
            clause="Canone bimestrale",
        )
        notes = [sim_fee, *factor_notes(line for item in items for line in item.lines)]
        return Plan(
            Phrase("{what} ({count})", what=self.name, count=len(items)), items, facts, notes=notes
        )

    def reserve(self, order: Order) -> None:
        rows = [
            (index, row)
            for index, row in enumerate(SimOrder.parse(order.answers).sims)
            if row.dual_billing
        ]
        for index, row in rows:
            require_employee(row, row.holder, f"sims.{index}.")
        enrol(order, [(row.holder, row) for _index, row in rows])

    def is_ready_to_deliver(self, order: Order) -> bool:
        return "cards" in order.facts

    def describe(self, specification: Json) -> list[Section]:
        sim = KeptSim.model_validate({"data_plan": DataPlan.METERED} | specification)
        return [
            Section(_("SIM"), rows_of(sim, "holder", "cost_centre", "number", "iccid")),
            Section(
                _("Options"),
                rows_of(
                    sim,
                    "data_plan",
                    "push_email",
                    "handset",
                    "push_premium",
                    "priority",
                    "dual_billing",
                ),
            ),
        ]

    def overview(self, order: Order) -> list[Section]:
        return sims_overview(order)
