"""What can be negotiated on an interconnection. Its call rates come from the price list alone."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import monthly_lines
from trunkline.offers.interconnect.rules.quote import Configuration, resize_lines
from trunkline.orders.models import ServiceVersion
from trunkline.orders.prices.contract_terms import ContractTerms, ListedTerms


class InterconnectContract(ContractTerms):
    line_names = {
        "start_up": _("Start-up fees"),
        "operations": _("Fees for changes"),
        "monthly.switch": _("Switch ports"),
        "dedicated": _("Dedicated links"),
        "multiplexing": _("Multiplexing"),
    }
    price_tables = ("start_up", "operations", "dedicated", "monthly", "multiplexing")

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        stored = version.specification
        own = Configuration.parse({name: stored.get(name) for name in Configuration.model_fields})
        return ListedTerms(stored, monthly_lines(resize_lines(own, own, tariff)))
