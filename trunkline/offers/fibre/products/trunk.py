from collections.abc import Mapping
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import flat_price
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import TrunkOffer
from trunkline.offers.fibre.models import Pop
from trunkline.offers.fibre.product_keys import TRUNK
from trunkline.offers.fibre.products import base, descriptions
from trunkline.offers.fibre.schemas.creation import TrunkOrder
from trunkline.offers.fibre.schemas.stored import FibreFacts, TrunkSpecification
from trunkline.orders.models import Order
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import PrintedForm, Section
from trunkline.web.schema_forms import Options


class Trunk(base.FibreProduct[TrunkOrder, TrunkSpecification]):
    key = TRUNK
    name: StrOrPromise = _("Tronc de livraison")
    summary: StrOrPromise = _("The port at a POP on which your fibre lines arrive. Order it first.")
    schema = TrunkOrder
    specification = TrunkSpecification
    order_form = PrintedForm("fibre/print/trunk_order.html", Phrase("Bon de commande"))

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return {
            "pop": [
                ("", _("Choose…")),
                *((pop.code, str(pop)) for pop in Pop.offered_under(agreement)),
            ]
        }

    def plan(self, request: TrunkOrder, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        known = FibreFacts.model_validate(facts) if facts else _find_facts(request, agreement)
        if request.kind is TrunkOffer.BEST_EFFORT:
            access = base.staff_price(known.access_fee)
        else:
            price = tariff.value("trunks", request.kind, "access")
            access = flat_price(request.kind.label, price, "Annexe 1 §2")
        lines = (
            [base.access_fee_line(access, is_staffs=known.access_fee is not None)] if access else []
        )
        label = Phrase("{what}, {city}", what=request.kind.label, city=known.city)
        specification = TrunkSpecification(ordered=request, facts=known).model_dump(mode="json")
        lead_time = base.lead_time_note(known, tariff)
        return Plan(
            label=label,
            items=[PlannedItem(label, specification, lines, tariff.limit("trunk_months"))],
            facts=known.model_dump(mode="json"),
            notes=[lead_time],
            lead_time=lead_time,
            awaits_price=not lines,
        )

    def sections(self, specification: TrunkSpecification) -> list[Section]:
        return descriptions.describe_trunk(specification)

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        if order.accepted_at is None:
            return base.NOT_ACCEPTED_YET
        if order.is_billed:
            return base.free(Phrase("The access fee is charged already."))
        due = order.one_off or ZERO
        step = Phrase(
            "All that the commitment would have cost falls due: {fee}.",
            fee=due,
            clause="Art. 5.3.4",
        )
        return Figure(amount=due, steps=[step])


def _find_facts(request: TrunkOrder, agreement: Agreement) -> FibreFacts:
    pop = Pop.offered_under(agreement).filter(code=request.pop).first()
    if pop is None:
        raise InvalidInput(_("The provider has no such POP."), field="pop")
    return FibreFacts(address=pop.address, city=pop.city)
