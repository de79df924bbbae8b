"""All that this offer hands to the packages below it."""

from importlib import import_module
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, FeeTiming, Offer
from trunkline.accounts.roles import Permission
from trunkline.billing.deposits.terms import DEPOSIT_TERMS
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.offers.interconnect.launch.operations import AgreedDate
from trunkline.offers.interconnect.moving_in import LpssImporter
from trunkline.offers.interconnect.product_keys import LPSS, OFFER_KEY, RESIZE
from trunkline.offers.interconnect.products.lpss import NewLpss, Resize
from trunkline.offers.interconnect.products.notice import GiveNotice
from trunkline.offers.interconnect.rules import ALL_RULES
from trunkline.offers.interconnect.schemas import AgreementTerms
from trunkline.offers.interconnect.security import Security
from trunkline.offers.interconnect.tariffs import LAYOUT
from trunkline.offers.interconnect.traffic.call_format import CallFormat
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.orders.products import PRODUCTS
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.usage.formats import FORMATS
from trunkline.web.pages import Link

OFFER = Offer(
    key=OFFER_KEY,
    name=_("Call termination (interconnection)"),
    language="pl",
    currency="PLN",
    region=Region(ZoneInfo("Europe/Warsaw"), "PL"),
    billing=BillingDefaults(
        fee_timing=FeeTiming.ADVANCE, days_to_pay=14, usage_invoiced_apart=True, bills_at_once=True
    ),
    terms=AgreementTerms,
    other_names=("Interconnection", "Połączenie sieci", "Interkonekt", "LPSS"),
    menu=(
        Link(_("Traffic"), "traffic-list", Permission.VIEW, "chart-bar"),
        Link(_("Usage files"), "usage-import-list", Permission.VIEW, "table"),
    ),
    applications=Link(_("Interconnection"), "application-list", Permission.ENTER, "affiliate"),
)

# Importing these adds their actions, panels and subscribers.
_SELF_REGISTERING = (
    "sanctions.arrears",
    "launch.operations",
    "sanctions.operations",
    "cards",
    "panels",
    "traffic.deadlines",
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    for product in (NewLpss(), Resize(), GiveNotice()):
        PRODUCTS.register(product.key, product)
    for key in (LPSS, RESIZE):
        DELIVERY_TERMS.register(key, AgreedDate())
    DEPOSIT_TERMS.register(OFFER.key, Security())
    SERVICE_IMPORTERS.register(OFFER.key, LpssImporter)
    FORMATS.register(OFFER.key, CallFormat())
    for module in _SELF_REGISTERING:
        import_module(f"{__package__}.{module}")
