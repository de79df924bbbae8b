from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline import sdk

from .rules import RackQuoteInput, SizeField, quote


class RackOrder(sdk.Schema):
    size: SizeField
    nameplate: Annotated[sdk.Text, sdk.Label(_("Name on its door"), detail=True, needed=True)] = ""


class Rack(sdk.Product[RackOrder, RackOrder]):
    key = "racks.rack"
    name = _("Rack")
    summary = _("Space and power in the Nowhere Data Centre.")
    schema = specification = RackOrder
    vocabulary = sdk.Vocabulary(
        clock_start=sdk.Term(_("Ordered"), _("The day on which the order came in")),
        due=sdk.Term(_("Keys due"), _("The last day for the handover")),
        delivery=sdk.Term(_("Handover"), _("The day from which rent runs")),
    )

    def plan(
        self, request: RackOrder, agreement: sdk.Agreement, tariff: sdk.Tariff, facts: sdk.Json
    ) -> sdk.Plan:
        label = sdk.Phrase.of(request.size.label)
        lines = quote(RackQuoteInput(size=request.size), tariff).lines
        months = tariff.limit("commitment_months")
        item = sdk.PlannedItem(label, request.model_dump(mode="json"), lines, months)
        return sdk.Plan(label, [item], facts)
