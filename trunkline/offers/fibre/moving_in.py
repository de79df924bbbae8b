"""Troncs and lines in service. What a Tronc carries is a fact, so only its S-VLANs are checked."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext_lazy as _

from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered
from trunkline.core.schemas import require
from trunkline.imports.importers import Upload
from trunkline.offers.fibre import product_keys
from trunkline.offers.fibre.capacity.operations import CapacityNeed, needs_of
from trunkline.offers.fibre.choices import CommitmentMonths, TrunkOffer
from trunkline.offers.fibre.models import Booking, EligibleSite, Pop
from trunkline.offers.fibre.ordering.columns import LINE
from trunkline.offers.fibre.ordering.importers import trunks_by_name
from trunkline.offers.fibre.products.line_items import listed_lines, new_items
from trunkline.offers.fibre.rules.trunk_check import check_svlan
from trunkline.offers.fibre.schemas.creation import LineOrder, TrunkOrder
from trunkline.offers.fibre.schemas.stored import FibreFacts, LineSpecification
from trunkline.orders.models import Service
from trunkline.orders.moving_in.columns import PRODUCT_HEADERS
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.plans import PlannedItem
from trunkline.orders.products.registry import PRODUCTS
from trunkline.spreadsheets.cells import ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, FileTable

_EVENT = "event"
_PRODUCTS = {
    "line": ("Line", "ligne", "ligne fibre entreprise", "fttb"),
    _EVENT: ("Event line", "ligne événementielle"),
    TrunkOffer.G1.value: ("Tronc 1G", "tronc 1000Base-LX", "tronc 1 Gbit/s", "trunk 1G"),
    TrunkOffer.G10.value: ("Tronc 10G", "tronc 10GBase-LR", "tronc 10 Gbit/s", "trunk 10G"),
    TrunkOffer.BEST_EFFORT.value: ("Tronc Best-Effort",),
}
_ADDRESS = ("address", "postcode", "city")

# One that this file moves in, or one in service.
Trunk = ImportedService | Service


class FibreServiceImporter(ServiceImporter):
    title = _("Fibre")
    columns = (
        FileColumn("product", PRODUCT_HEADERS, ChoiceCell(_PRODUCTS), help=_("A line, if empty.")),
        FileColumn("pop", ("code pop",), help=_("For a Tronc: the code of its POP.")),
        *(replace(column, required=False) for column in LINE.columns),
    )

    def __init__(
        self, upload: Upload, table: FileTable, arrivals: Sequence[ImportedService]
    ) -> None:
        super().__init__(upload, table, arrivals)
        own = {"provider": upload.provider}
        self.pops = {each.code.casefold(): each for each in Pop.objects.filter(**own)}
        self.sites = {each.code.casefold(): each for each in EligibleSite.objects.filter(**own)}
        self.new_trunks = {each.key: each for each in arrivals if _is_trunk(each)}
        self.in_service = cache(trunks_by_name)
        self.svlans = defaultdict[Trunk, set[int]](set)
        for booking in Booking.objects.filter(trunk__agreement__provider=upload.provider):
            self.svlans[Service(pk=booking.trunk_id)].add(booking.svlan)
        self.needs: list[tuple[ImportedService, CapacityNeed, Trunk]] = []

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        if _is_trunk(arrival):
            return self._trunk(arrival)
        with LINE.by_column():
            return self._line(arrival)

    def settle(self) -> None:
        bookings = []
        for arrival, need, found in self.needs:
            trunk = found.services[0] if isinstance(found, ImportedService) else found
            ordered = arrival.items[0].specification["ordered"]
            (ordered[need.prefix[:-1]] if need.prefix else ordered)["trunk"] = trunk.reference
            assert need.svlan is not None
            line, mbps = arrival.services[0], int(need.mbps)
            bookings.append(
                Booking(trunk=trunk, line=line, use=need.use, svlan=need.svlan, mbps=mbps)
            )
        Booking.objects.bulk_create(bookings, 500)

    def _trunk(self, arrival: ImportedService) -> list[PlannedItem]:
        pop = self.pops.get(require(arrival.row["pop"], "pop").casefold())
        if pop is None:
            raise InvalidInput(_("The provider has no such POP."), field="pop")
        request = TrunkOrder.parse({"kind": arrival.row["product"], "pop": pop.code})
        facts = {"address": pop.address, "city": pop.city}
        plan = PRODUCTS[product_keys.TRUNK].plan(request, arrival.agreement, arrival.tariff, facts)
        return [replace(item, product_key=product_keys.TRUNK) for item in plan.items]

    def _line(self, arrival: ImportedService) -> list[PlannedItem]:
        values, is_event = dict(arrival.row.values), arrival.row["product"] == _EVENT
        if is_event:
            values.setdefault("term", CommitmentMonths.ONE_YEAR.value)
        site = self.sites.get(values.get("site", "").casefold())
        if site:
            values["site"] = site.code
        request = LineOrder.parse(LINE.of(values))
        line = LineSpecification(ordered=request, facts=_facts(request, site), is_event=is_event)
        lines = listed_lines(request, arrival.tariff)
        for need in needs_of(request):
            self._book(arrival, need)
        return new_items(line, lines, 0 if is_event else request.commitment, None)

    def _book(self, arrival: ImportedService, need: CapacityNeed) -> None:
        name = require(need.trunk or None, f"{need.prefix}trunk")
        svlan = require(need.svlan, f"{need.prefix}svlan")
        trunk = self.new_trunks.get(arrival.named(name)) or self.in_service(arrival.agreement).get(
            name.casefold()
        )
        if trunk is None:
            message = _(
                "The contract has no such Tronc, in service or without a problem in this file."
            )
            raise InvalidInput(message, field=f"{need.prefix}trunk")
        try:
            check_svlan(svlan, self.svlans[trunk])
        except NotOffered as refusal:
            raise InvalidInput(refusal.message, field=f"{need.prefix}svlan") from None
        self.svlans[trunk].add(svlan)
        self.needs.append((arrival, need, trunk))


def _is_trunk(arrival: ImportedService) -> bool:
    return arrival.row["product"] in TrunkOffer.values


def _facts(request: LineOrder, site: EligibleSite | None) -> FibreFacts:
    if site:
        return FibreFacts(
            address=site.address, postcode=site.postcode, city=site.city, zone=site.zone
        )
    if request.site:
        raise InvalidInput(_("The provider has no such eligible site."), field="site")
    if missing := [name for name in _ADDRESS if not getattr(request, name)]:
        message = _("Choose an eligible site, or give the whole address.")
        raise InvalidFields(dict.fromkeys(missing, str(message)))
    return FibreFacts(address=request.address, postcode=request.postcode, city=request.city)
