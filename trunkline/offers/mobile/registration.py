"""All that this offer hands to the packages below it."""

from importlib import import_module
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, Offer
from trunkline.accounts.roles import Permission
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.imports.importers import IMPORTS
from trunkline.offers.mobile.moving_in import FleetImporter
from trunkline.offers.mobile.ordering.importers import SimList
from trunkline.offers.mobile.product_keys import OFFER_KEY, PERIOD_MONTHS
from trunkline.offers.mobile.products.changes import Ending, SimChange
from trunkline.offers.mobile.products.extras import DirectLink, SmsBundle, SupportDays
from trunkline.offers.mobile.products.sims import NewSims
from trunkline.offers.mobile.records.format import MobileFormat
from trunkline.offers.mobile.rules import ALL_RULES
from trunkline.offers.mobile.schemas import MobileTerms
from trunkline.offers.mobile.tariffs import LAYOUT
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.orders.products import PRODUCTS
from trunkline.usage.formats import FORMATS
from trunkline.web.pages import Link

OFFER = Offer(
    key=OFFER_KEY,
    name=_("Mobile services for public bodies"),
    language="it",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=BillingDefaults(billing_months=PERIOD_MONTHS),
    terms=MobileTerms,
    other_names=("Telefonia mobile", "SIM"),
    summarises_invoices=True,
    menu=(
        Link(_("Mobile fleet"), "fleet-list", Permission.VIEW, "antenna"),
        Link(_("Usage files"), "usage-import-list", Permission.PROCESS, "table"),
        Link(_("Mobile destinations"), "destination-list", Permission.PROCESS, "map-pin"),
    ),
)

# Importing these adds their actions, panels and subscribers.
_SELF_REGISTERING = (
    "cards",
    "contract_end",
    "delivery",
    "fleet.annex",
    "fleet.periods",
    "panels",
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    for product in (NewSims(), SimChange(), Ending(), SmsBundle(), DirectLink(), SupportDays()):
        PRODUCTS.register(product.key, product)
    FORMATS.register(OFFER.key, MobileFormat())
    SERVICE_IMPORTERS.register(OFFER.key, FleetImporter)
    IMPORTS.register(SimList.key, SimList())
    for module in _SELF_REGISTERING:
        import_module(f"{__package__}.{module}")
