from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.imports.answers import Answers
from trunkline.offers.fibre import product_keys
from trunkline.offers.fibre.capacity.operations import trunks_under
from trunkline.offers.fibre.models import EligibleSite
from trunkline.offers.fibre.ordering.columns import LINE, TRUNK_COLUMNS
from trunkline.orders.models import MovedIn, Service
from trunkline.orders.ordering.importers import BulkOrders
from trunkline.orders.plans import Json
from trunkline.spreadsheets.cells import FLAG
from trunkline.spreadsheets.columns import FileColumn


def trunks_by_name(agreement: Agreement) -> dict[str, Service]:
    """By their references, and by those under which they were moved in."""
    trunks = trunks_under(agreement).in_bulk()
    former = MovedIn.objects.filter(service__in=trunks).values_list("reference", "service")
    names = [*former, *((trunk.reference, pk) for pk, trunk in trunks.items())]
    return {name.casefold(): trunks[pk] for name, pk in names}


class LineOrders(BulkOrders):
    key = "fibre_orders"
    title = _("Orders for fibre lines")
    offer_key, product_key = product_keys.OFFER_KEY, product_keys.LINE
    answers = Answers(
        [*LINE.columns, FileColumn("extra_cabling", ("desserte interne complémentaire",), FLAG)],
        **LINE.paths,
    ).needing("interface", "trunk", "svlan", "end_user", "siret", "contact", "phone")

    def resolver(self, agreement: Agreement) -> Callable[[Json], Json]:
        trunks = {name: trunk.reference for name, trunk in trunks_by_name(agreement).items()}
        sites = EligibleSite.offered_under(agreement).values_list("code", flat=True)
        codes = {"site": {code.casefold(): code for code in sites}}
        codes |= dict.fromkeys(TRUNK_COLUMNS, trunks)
        return lambda values: {
            name: codes[name].get(value.casefold(), value) if name in codes else value
            for name, value in values.items()
        }
