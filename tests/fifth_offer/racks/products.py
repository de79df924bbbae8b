from typing import Annotated

from django.utils.translation import gettext_lazy as _

from tests.fifth_offer.racks.rules import RackQuoteInput, SizeField, quote
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Label, Schema, Text
from trunkline.orders.plans import Plan, PlannedItem
from trunkline.orders.products import Product, Section, Term, Vocabulary
from trunkline.web.answer_rows import rows_of


class RackOrder(Schema):
    size: SizeField
    nameplate: Annotated[Text, Label(_("Name on its door"), detail=True, needed=True)] = ""


class Rack(Product):
    key = "racks.rack"
    name = _("Rack")
    summary = _("Space and power in the Nowhere Data Centre.")
    schema = RackOrder
    vocabulary = Vocabulary(
        clock_start=Term(_("Ordered"), _("The day on which the order came in")),
        due=Term(_("Keys due"), _("The last day for the handover")),
        delivery=Term(_("Handover"), _("The day from which rent runs")),
    )

    def plan(self, request, agreement, tariff, facts):
        label = Phrase.of(request.size.label)
        lines = quote(RackQuoteInput(size=request.size), tariff).lines
        months = tariff.limit("commitment_months")
        item = PlannedItem(label, request.model_dump(mode="json"), lines, months)
        return Plan(label, [item], facts)

    def describe(self, specification):
        return [Section(self.name, rows_of(RackOrder.parse(specification)))]

    def cancellation_fee(self, order, day, tariff):
        return Figure(amount=ZERO, steps=[Phrase("Cancelling is free.", clause="§2")])
