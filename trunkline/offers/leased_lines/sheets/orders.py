from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.reading.cells import FLAG
from trunkline.core.reading.columns import Column
from trunkline.imports.answers import Answers
from trunkline.offers.leased_lines.keys import OFFER_KEY, POINT_TO_POINT
from trunkline.offers.leased_lines.sheets.columns import CIRCUIT
from trunkline.offers.leased_lines.sheets.exchanges import ExchangeNames
from trunkline.orders.from_files import BulkOrders
from trunkline.orders.plans import Json


class CircuitOrders(BulkOrders):
    key = "leased_line_orders"
    title = _("Orders for leased lines")
    offer_key, product_key = OFFER_KEY, POINT_TO_POINT
    answers = Answers(
        [*CIRCUIT.columns, Column("premium_provisioning", ("provisioning premium",), FLAG)],
        **CIRCUIT.paths,
    )

    def resolver(self, agreement: Agreement) -> Callable[[Json], Json]:
        return ExchangeNames(agreement.provider_id).resolved
