from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.imports.answers import Answers
from trunkline.offers.leased_lines.exchanges.importers import ExchangeNames
from trunkline.offers.leased_lines.ordering.columns import CIRCUIT
from trunkline.offers.leased_lines.product_keys import OFFER_KEY, POINT_TO_POINT
from trunkline.orders.ordering.importers import BulkOrders
from trunkline.orders.plans import Json
from trunkline.spreadsheets.cells import FLAG
from trunkline.spreadsheets.columns import FileColumn


class CircuitOrders(BulkOrders):
    key = "leased_line_orders"
    title = _("Orders for leased lines")
    offer_key, product_key = OFFER_KEY, POINT_TO_POINT
    answers = Answers(
        [*CIRCUIT.columns, FileColumn("premium_provisioning", ("provisioning premium",), FLAG)],
        **CIRCUIT.paths,
    ).needing("interface", "address_a", "city_a", "address_b", "city_b")

    def resolver(self, agreement: Agreement) -> Callable[[Json], Json]:
        return ExchangeNames(agreement.provider_id).resolved
