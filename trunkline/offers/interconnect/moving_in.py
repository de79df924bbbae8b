"""Interconnections in service, as Polish offices list them. An agreement has one."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import publish
from trunkline.core.errors import InvalidInput
from trunkline.imports.answers import Answers
from trunkline.imports.importers import Upload
from trunkline.offers.interconnect.choices import Mode
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.offers.interconnect.schemas import Lpss
from trunkline.orders.models import Order, Service
from trunkline.orders.moving_in.columns import DISTANCE_HEADERS
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import PlannedItem
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.services.events import ServiceChanged
from trunkline.spreadsheets.cells import ChoiceCell
from trunkline.spreadsheets.columns import FileColumn, FileTable
from trunkline.spreadsheets.numbers import WHOLE, NumberCell

_MODES = {
    Mode.DEDICATED.value: ("Dedicated link", "łącze dedykowane", "dedykowane"),
    Mode.COLOCATION.value: ("Colocation", "kolokacja"),
    Mode.INLINE.value: ("In-line", "in-line connection", "połączenie liniowe", "liniowe"),
}
_LPSS = Answers(
    [
        FileColumn("mode", ("tryb", "tryb połączenia"), ChoiceCell(_MODES), required=True),
        FileColumn(
            "links", ("e1", "łącza", "liczba łączy", "łącza E1"), WHOLE, required=True, example=2
        ),
        FileColumn("trunk_groups", ("wiązki", "liczba wiązek"), WHOLE, example=1),
        FileColumn("voice_circuits", ("łącza rozmówne", "kanały rozmówne"), WHOLE, example=60),
        FileColumn("signalling_links", ("łącza sygnalizacyjne",), WHOLE, example=2),
        FileColumn(
            "distance_km",
            DISTANCE_HEADERS,
            NumberCell(units=("km",)),
            help=_("Of a dedicated link."),
        ),
        FileColumn(
            "area_m2", ("powierzchnia",), NumberCell(units=("m2",)), help=_("For colocation.")
        ),
        FileColumn("power_kw", ("moc",), NumberCell(units=("kw",)), help=_("For colocation.")),
        FileColumn("node", ("węzeł", "węzeł operatora"), help=_("The operator's node")),
    ]
)


class LpssImporter(ServiceImporter):
    title = _("Interconnections")
    columns = _LPSS.columns

    def __init__(
        self, upload: Upload, table: FileTable, arrivals: Sequence[ImportedService]
    ) -> None:
        super().__init__(upload, table, arrivals)
        existing = (Service.objects.all(), Order.objects.filter(status__in=OPEN))
        self.connected = {
            agreement
            for rows in existing
            for agreement in rows.filter(product_key=LPSS).values_list("agreement", flat=True)
        }

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        if arrival.agreement.pk in self.connected:
            raise InvalidInput(_("This agreement has its LPSS already."), field="contract")
        self.connected.add(arrival.agreement.pk)
        request = Lpss.parse(_LPSS.of(arrival.row.values))
        plan = PRODUCTS[LPSS].plan(request, arrival.agreement, arrival.tariff, {})
        return [replace(item, product_key=LPSS) for item in plan.items]

    def settle(self) -> None:
        for arrival in self.arrivals:
            publish(ServiceChanged(service_id=arrival.services[0].pk))
