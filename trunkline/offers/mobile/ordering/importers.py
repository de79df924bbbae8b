from itertools import count
from uuid import UUID

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.figures import total_of
from trunkline.core.phrases import Money, Phrase
from trunkline.imports.importers import Upload
from trunkline.imports.reports import ImportReport
from trunkline.offers.mobile.ordering.columns import SIM_COLUMNS, sim_of
from trunkline.offers.mobile.product_keys import OFFER_KEY, SIM
from trunkline.offers.mobile.schemas import MAX_SIMS
from trunkline.orders.models import Order
from trunkline.orders.ordering.importers import CustomersImporter, submission_key, sum_of
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS
from trunkline.spreadsheets.columns import FileTable


class SimList(CustomersImporter):
    key = "sim_order"
    title = _("Order for SIMs")
    intro = _("One SIM for each row. They become one quote, which you then order.")
    confirm_label = _("Get the quote")
    offer_key, columns, most_rows = OFFER_KEY, SIM_COLUMNS, MAX_SIMS

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        actor, agreement = self.parties(upload)
        sims = [sim.model_dump(mode="json", exclude_defaults=True) for sim in table.each(sim_of)]
        table.check()
        key, earlier = _key_of(repr(sims), agreement)
        if earlier:
            said = Phrase("These SIMs are on {order}.", order=earlier.reference)
            return ImportReport(unchanged=len(sims), totals=[said], url=earlier.get_absolute_url())
        quote = submit(
            actor=actor,
            agreement=agreement,
            product=PRODUCTS[SIM],
            answers={"sims": sims},
            intent=Intent.QUOTE,
            key=key,
        )
        report = ImportReport(totals=[sum_of([quote])], url=quote.get_absolute_url())
        for row, item in zip(table.records, quote.items.all(), strict=True):
            monthly = Money(total_of(item.lines, "monthly"), quote.currency)
            report.add(
                row, Phrase("{label}: {monthly} a month.", label=item.label, monthly=monthly)
            )
        return report


def _key_of(sims: str, agreement: Agreement) -> tuple[UUID, Order | None]:
    """A list whose quote has lapsed, or whose order was stopped, can be quoted again."""
    for attempt in count():
        key = submission_key(SIM, sims, str(attempt))
        order = Order.objects.filter(agreement=agreement, submission_key=key).first()
        if order is None or order.is_valid_quote or order.status in STANDING:
            break
    return key, order
