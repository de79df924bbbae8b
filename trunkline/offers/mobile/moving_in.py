"""SIMs and direct links in service. A SIM's periods are billed here from its first version on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import author
from trunkline.activity.events import publish
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.figures import PriceLine
from trunkline.core.periods import DAY, Span
from trunkline.imports.importers import Upload
from trunkline.offers.mobile.delivery import cards_in_use, checked_card
from trunkline.offers.mobile.fleet.periods import FleetMovedIn
from trunkline.offers.mobile.ordering.columns import SIM_COLUMNS, sim_of
from trunkline.offers.mobile.payers import payer_for
from trunkline.offers.mobile.product_keys import LINK, SIM
from trunkline.offers.mobile.rules.fees import monthly_fee
from trunkline.offers.mobile.schemas import DirectLinkOrder, SimOrder, SimRow
from trunkline.orders.moving_in.checks import refuse_price
from trunkline.orders.moving_in.columns import PRODUCT_HEADERS
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.plans import Json, PlannedItem
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.agreed_prices import UNLISTED
from trunkline.spreadsheets.cells import FLAG, ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, FileTable

_PRODUCTS = {SIM: ("SIM",), LINK: ("Direct link", "link", "collegamento diretto")}
_NEEDED = ("number", "iccid", "holder", "cost_centre")


class FleetImporter(ServiceImporter):
    title = _("SIMs")
    columns = (
        FileColumn("product", PRODUCT_HEADERS, ChoiceCell(_PRODUCTS), help=_("A SIM, if empty.")),
        FileColumn("number", ("numero", "msisdn", "utenza"), example="333 0000001", is_needed=True),
        FileColumn(
            "iccid",
            (),
            help=_("As text: a spreadsheet loses the last digits of a number."),
            is_needed=True,
        ),
        *(
            replace(column, required=False, is_needed=column.name in _NEEDED)
            for column in SIM_COLUMNS
        ),
        FileColumn(
            "cpe",
            (),
            FLAG,
            help=_(
                "For a direct link, which has an address and a town in place of a SIM's columns."
            ),
        ),
    )

    def __init__(
        self, upload: Upload, table: FileTable, arrivals: Sequence[ImportedService]
    ) -> None:
        super().__init__(upload, table, arrivals)
        earliest = min(each.first_unbilled for each in arrivals)
        self.taken = cards_in_use(arrivals[0].agreement.provider_id, earliest)
        self.sims: dict[ImportedService, SimRow] = {}

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        row = arrival.row
        if row["product"] == LINK:
            answers = {name: row[name] for name in DirectLinkOrder.model_fields if row[name]}
            return _planned(LINK, DirectLinkOrder.parse(answers), arrival, {})
        if missing := [name for name in _NEEDED if not row[name]]:
            raise InvalidFields(dict.fromkeys(missing, str(_("This field is required."))))
        card = checked_card(
            {name: row[name].removesuffix(".0") for name in ("number", "iccid")}, self.taken
        )
        sim = self.sims[arrival] = sim_of(row)
        return _planned(SIM, SimOrder(sims=[sim]), arrival, {"cards": [card]})

    def settle(self) -> None:
        by = author(self.upload.actor)
        for arrival, sim in self.sims.items():
            if sim.dual_billing:
                payer = payer_for(arrival.agreement, sim.holder, sim, by)
                arrival.items[0].specification["payer"] = payer

    @classmethod
    def check_terms(cls, arrival: ImportedService) -> None:
        item, last = arrival.items[0], arrival.billed_up_to
        if item.product_key != SIM:
            return
        if last and (last != Span.period_of(last).last or last > arrival.agreement.today):
            message = _("A SIM is billed in arrears, up to the last day of a month that is over.")
            raise InvalidInput(message, field="billed_up_to")
        if any(line.key == UNLISTED for line in item.lines):
            why = _("This is for its options, and it has none. The SIM fee follows the price list.")
            refuse_price(arrival.row, why)
        arrival.valid_from = arrival.first_unbilled
        if item.lines:
            item.specification["fees"] = {
                line.key: str(_exact(line, arrival)) for line in item.lines
            }

    @classmethod
    def settle_terms(cls, arrivals: Sequence[ImportedService]) -> None:
        days = defaultdict[int, list[date]](list)
        for arrival in arrivals:
            service, own = arrival.services[0], days[arrival.agreement.pk]
            own.append(arrival.agreement.today)
            if service.product_key == SIM:
                # A correction also reworks the periods that it takes the SIM out of.
                before = service.billed_elsewhere_to
                own += [arrival.valid_from, before + DAY if before else service.started_on]
        for pk, own in days.items():
            publish(FleetMovedIn(agreement_id=pk, since=min(own)))


def _exact(line: PriceLine, arrival: ImportedService) -> Decimal:
    """A listed fee with its factor is not rounded until it is billed."""
    if arrival.row["monthly_fee"] is not None:
        return line.amount
    return monthly_fee(
        line.key, arrival.started_on, arrival.agreement.ends_on, arrival.tariff
    ).amount


def _planned(key: str, request: object, arrival: ImportedService, facts: Json) -> list[PlannedItem]:
    """Table 6's factor is that of the day on which it was delivered."""
    facts |= {"effective_on": arrival.started_on.isoformat()}
    plan = PRODUCTS[key].plan(request, arrival.agreement, arrival.tariff, facts)
    return [replace(item, product_key=key) for item in plan.items]
