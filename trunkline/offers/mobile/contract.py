"""What can be negotiated on mobile services. Calls, messages and data follow the price list."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.offers.mobile.products.base import monthly_line
from trunkline.offers.mobile.rules.fees import FEE_TABLES, monthly_fee
from trunkline.offers.mobile.tariffs import LAYOUT
from trunkline.orders.models import ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import ContractTerms, ListedTerms


class MobileContract(ContractTerms):
    line_names = {
        **{key: LAYOUT.grids[table].rows[key] for key, table in FEE_TABLES.items()},
        "days": _("Support days"),
    }
    price_tables = (*FEE_TABLES.values(), "bundles", "support")

    def with_fees(self, specification: Json, lines: Sequence[PriceLine]) -> Json:
        """A SIM's period is billed from the fees in its specification."""
        agreed = {line.key: str(line.amount) for line in lines if line.listed is not None}
        fees = specification.get("fees", {})
        if not agreed.keys() & fees.keys():
            return specification
        return specification | {"fees": {key: agreed.get(key, fee) for key, fee in fees.items()}}

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        """Table 6's factor stays that of the service's first day."""
        service, stored = version.service, version.specification
        fees = {
            line.key: monthly_fee(line.key, service.started_on, service.agreement.ends_on, tariff)
            for line in version.lines
            if line.key in FEE_TABLES
        }
        if "fees" in stored:
            stored = stored | {"fees": {key: str(fee.amount) for key, fee in fees.items()}}
        return ListedTerms(stored, [monthly_line(key, fee) for key, fee in fees.items()])
