"""Circuits in service, one to a row. A network or multipoint has a row for each site and flow."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext_lazy as _

from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY, term_end
from trunkline.imports.importers import Upload
from trunkline.offers.leased_lines.circuits import ProductKind
from trunkline.offers.leased_lines.exchanges.importers import ExchangeNames
from trunkline.offers.leased_lines.moving_in.plants import FLOW, SITE, circuit_of, plant_of_parts
from trunkline.offers.leased_lines.ordering.columns import CIRCUIT
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.products.facts import KnownExchange
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.offers.leased_lines.spend.operations import watch_spend
from trunkline.orders.moving_in.checks import refuse_price
from trunkline.orders.moving_in.columns import PRODUCT_HEADERS
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.plans import PlannedItem
from trunkline.spreadsheets.cells import FLAG, ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, FileTable
from trunkline.spreadsheets.numbers import WHOLE

_OF_PARTS = (ProductKind.NETWORK, ProductKind.MULTIPOINT)
_PRODUCTS = {
    ProductKind.POINT_TO_POINT.value: ("Circuit", "circuito", "punto-punto", "cdn", "cda"),
    ProductKind.TEMPORARY.value: ("Temporary", "temporaneo", "circuito temporaneo"),
    ProductKind.MULTIPOINT.value: ("Multipoint", "multipunto"),
    ProductKind.NETWORK.value: ("RPV-D", "rete"),
    SITE: ("Site", "sede"),
    FLOW: ("Flow", "flusso"),
}


class LeasedLineImporter(ServiceImporter):
    title = _("Leased lines")
    columns = (
        FileColumn(
            "product", PRODUCT_HEADERS, ChoiceCell(_PRODUCTS), help=_("A circuit, if empty.")
        ),
        *CIRCUIT.columns,
        FileColumn("protected_a", ("protezione A", "accesso protetto A"), FLAG),
        FileColumn("protected_b", ("protezione B", "accesso protetto B"), FLAG),
        FileColumn(
            "twin",
            ("diversità di percorso",),
            help=_("For route diversity: the other circuit, on the one of the pair that pays."),
        ),
        FileColumn("separate_equipment_a", ("apparati separati A",), FLAG),
        FileColumn("separate_equipment_b", ("apparati separati B",), FLAG),
        FileColumn(
            "part_of",
            ("parte di", "rete di appartenenza"),
            help=_("For a site or flow: the reference of its network or multipoint."),
        ),
        FileColumn(
            "site_a",
            ("sede A",),
            help=_("A site's name, or a flow's first site. A site uses the columns of end A."),
        ),
        FileColumn("site_b", ("sede B",), help=_("A flow's other site.")),
        FileColumn("slots_a", ("time slot A",), help=_("A flow's time slots, as in 1-4.")),
        FileColumn("slots_b", ("time slot B",)),
        FileColumn("branch_points", ("punti di derivazione",), WHOLE, help=_("Of a multipoint.")),
    )

    def __init__(
        self, upload: Upload, table: FileTable, arrivals: Sequence[ImportedService]
    ) -> None:
        super().__init__(upload, table, arrivals)
        self.names = ExchangeNames(arrivals[0].agreement.provider_id)
        self.exchanges = {
            each.code: KnownExchange.model_validate(each, from_attributes=True)
            for each in self.names.exchanges
        }
        self.band_of = cache(lambda agreement: band_on(agreement, agreement.today))
        self.by_key = {each.key: each for each in arrivals}
        self.parts = defaultdict[ImportedService, list[ImportedService]](list)
        for each in arrivals:
            whole = self.by_key.get(each.named(each.row["part_of"] or ""))
            if whole and whole.row["product"] in _OF_PARTS and each.row["product"] in (SITE, FLOW):
                each.part_of = whole
                self.parts[whole].append(each)
        self.of_parts = cache(self._items_by_row)

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        kind = arrival.row["product"]
        if kind in (SITE, FLOW) and not arrival.part_of:
            message = _("Name a network or multipoint that this file moves in, without a problem.")
            raise InvalidInput(message, field="part_of")
        if arrival.part_of or kind in _OF_PARTS:
            items = self.of_parts(arrival.part_of or arrival).get(arrival, [])
        else:
            with CIRCUIT.by_column():
                values = self.names.resolved(arrival.row.values)
                plant = circuit_of(values, self._planning(arrival), self._twin_of(arrival))
                items = list(PlantRevision(None, plant).items(arrival.tariff, 0))
        return [_with_commitment(item, arrival) for item in items]

    def settle(self) -> None:
        for arrival in self.arrivals:
            if twin := self._twin_of(arrival):
                for item in arrival.items:
                    item.specification["twin"] = twin.services[0].reference
        for agreement in dict.fromkeys(each.agreement for each in self.arrivals):
            watch_spend(agreement)

    @classmethod
    def check_terms(cls, arrival: ImportedService) -> None:
        if arrival.row["product"] == ProductKind.NETWORK:
            refuse_price(arrival.row, _("Give a network's price on its sites and flows."))

    def _planning(self, arrival: ImportedService) -> Planning:
        agreement = arrival.agreement
        work = Planning(agreement, arrival.tariff, {"spend_band": self.band_of(agreement)})
        work.facts.exchanges = self.exchanges
        return work

    def _twin_of(self, arrival: ImportedService) -> ImportedService | None:
        twin = self.by_key.get(arrival.named(arrival.row["twin"] or ""))
        if arrival.row["twin"] and twin in (None, arrival):
            raise InvalidInput(_("Name another circuit that this file moves in."), field="twin")
        return twin

    def _items_by_row(self, whole: ImportedService) -> dict[ImportedService, list[PlannedItem]]:
        """Nothing, if any of its rows has a problem."""
        built = plant_of_parts(
            self.table, whole, self.parts[whole], self._planning(whole), self.names
        )
        if built is None:
            return {}
        plant, rows = built
        with self.table.checking(whole.row), CIRCUIT.by_column():
            items = list(PlantRevision(None, plant).items(whole.tariff, 0))
            for part in rows.values():
                part.price_list, part.tariff = whole.price_list, whole.tariff
            rows[ROOT] = whole
            return {rows[Plant.of(item.specification).part]: [item] for item in items}
        return {}


def _with_commitment(item: PlannedItem, arrival: ImportedService) -> PlannedItem:
    """Exit fees count the term from the first day, so another end would be shown but not kept."""
    stated, today = arrival.row["committed_until"], arrival.agreement.today
    if not (stated and item.commitment_months):
        return item
    end = term_end(arrival.started_on, item.commitment_months)
    if abs(stated - end) > DAY and max(stated, end) >= today:
        message = _("Its term, counted from its first day, ends on %(day)s. Check the term.")
        raise InvalidInput(message % {"day": formatting.day(end)}, field="committed_until")
    return replace(item, committed_until=end)
