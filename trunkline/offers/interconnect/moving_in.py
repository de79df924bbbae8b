"""Interconnections in service, as Polish offices list them. An agreement has one."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import publish
from trunkline.core.errors import InvalidInput
from trunkline.core.reading.cells import Choice
from trunkline.core.reading.columns import Column, Table
from trunkline.core.reading.numbers import WHOLE, Number
from trunkline.imports.answers import Answers
from trunkline.imports.importers import Upload
from trunkline.offers.interconnect.choices import Mode
from trunkline.offers.interconnect.keys import LPSS
from trunkline.offers.interconnect.schemas import Lpss
from trunkline.orders.events import ServiceChanged
from trunkline.orders.models import Order, Service
from trunkline.orders.models.orders import OPEN
from trunkline.orders.moving_in.columns import DISTANCE_HEADERS
from trunkline.orders.moving_in.movers import Arrival, Mover
from trunkline.orders.plans import PlannedItem
from trunkline.orders.products import PRODUCTS

_MODES = {
    Mode.DEDICATED.value: ("Dedicated link", "łącze dedykowane", "dedykowane"),
    Mode.COLOCATION.value: ("Colocation", "kolokacja"),
    Mode.INLINE.value: ("In-line", "in-line connection", "połączenie liniowe", "liniowe"),
}
_LPSS = Answers(
    [
        Column("mode", ("tryb", "tryb połączenia"), Choice(_MODES), required=True),
        Column(
            "links", ("e1", "łącza", "liczba łączy", "łącza E1"), WHOLE, required=True, example=2
        ),
        Column("trunk_groups", ("wiązki", "liczba wiązek"), WHOLE, example=1),
        Column("voice_circuits", ("łącza rozmówne", "kanały rozmówne"), WHOLE, example=60),
        Column("signalling_links", ("łącza sygnalizacyjne",), WHOLE, example=2),
        Column(
            "distance_km", DISTANCE_HEADERS, Number(units=("km",)), help=_("Of a dedicated link.")
        ),
        Column("area_m2", ("powierzchnia",), Number(units=("m2",)), help=_("For colocation.")),
        Column("power_kw", ("moc",), Number(units=("kw",)), help=_("For colocation.")),
        Column("node", ("węzeł", "węzeł operatora"), help=_("The operator's node")),
    ]
)


class LpssMover(Mover):
    title = _("Interconnections")
    columns = _LPSS.columns

    def __init__(self, upload: Upload, table: Table, arrivals: Sequence[Arrival]) -> None:
        super().__init__(upload, table, arrivals)
        existing = (Service.objects.all(), Order.objects.filter(status__in=OPEN))
        self.connected = {
            agreement
            for rows in existing
            for agreement in rows.filter(product_key=LPSS).values_list("agreement", flat=True)
        }

    def items(self, arrival: Arrival) -> list[PlannedItem]:
        if arrival.agreement.pk in self.connected:
            raise InvalidInput(_("This agreement has its LPSS already."), field="contract")
        self.connected.add(arrival.agreement.pk)
        request = Lpss.parse(_LPSS.of(arrival.row.values))
        plan = PRODUCTS[LPSS].plan(request, arrival.agreement, arrival.tariff, {})
        return [replace(item, product_key=LPSS) for item in plan.items]

    def settle(self) -> None:
        for arrival in self.arrivals:
            publish(ServiceChanged(service_id=arrival.services[0].pk))
