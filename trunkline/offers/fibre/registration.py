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
from trunkline.core.schemas import Schema
from trunkline.imports.importers import IMPORTS
from trunkline.offers.fibre.delivery.terms import IndicativeTerms, LineDeliveryTerms
from trunkline.offers.fibre.deposits.terms import FibreDeposit
from trunkline.offers.fibre.moving_in import FibreServiceImporter
from trunkline.offers.fibre.ordering.importers import LineOrders
from trunkline.offers.fibre.places.importers import EligibleSites, Pops
from trunkline.offers.fibre.product_keys import (
    LINE,
    MODIFICATION,
    NEW_LINES,
    OFFER_KEY,
    OPTION_PLUS,
    TRUNK,
)
from trunkline.offers.fibre.products.descriptions import describe_option_plus
from trunkline.offers.fibre.products.line import NewLine
from trunkline.offers.fibre.products.line_variants import EventLine, Migration, Move
from trunkline.offers.fibre.products.modification import Modification
from trunkline.offers.fibre.products.termination import Termination
from trunkline.offers.fibre.products.trunk import Trunk
from trunkline.offers.fibre.repairs.terms import LineRepairTerms
from trunkline.offers.fibre.rules import ALL_RULES
from trunkline.offers.fibre.tariffs import LAYOUT
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.orders.products import DESCRIPTIONS, PRODUCTS
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.pages import Link

OFFER = Offer(
    key=OFFER_KEY,
    name=_("Fibre Entreprise (FTTB)"),
    language="fr",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Paris"), "FR"),
    billing=BillingDefaults(fee_timing=FeeTiming.ADVANCE),
    terms=Schema,
    other_names=("Fibre Entreprise", "FTTB"),
    menu=(
        Link(_("POPs"), "pop-list", Permission.PROCESS, "antenna"),
        Link(_("Eligible sites"), "eligible-site-list", Permission.PROCESS, "map-pin"),
        Link(_("Fibre notices"), "terms-notice-list", Permission.VIEW, "mail"),
    ),
)

# Importing these adds their actions, panels and subscribers.
_SELF_REGISTERING = (
    "deposits.arrears",
    "ordering.staff_pricing",
    "delivery.site_readiness",
    "delivery.appointments",
    "delivery.obstacles",
    "equipment.operations",
    "repairs.visits",
    "deposits.held_deliveries",
    "notices.provider_notice",
    "cards",
    "deadlines",
    "notices.operations",
    "panels",
    "repricing",
    "repairs.wrong_tickets",
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    for product in (
        Trunk(),
        NewLine(),
        EventLine(),
        Migration(),
        Modification(),
        Move(),
        Termination(),
    ):
        PRODUCTS.register(product.key, product)
    DESCRIPTIONS.register(OPTION_PLUS, describe_option_plus)
    for key in (TRUNK, MODIFICATION):
        DELIVERY_TERMS.register(key, IndicativeTerms())
    for key in NEW_LINES:
        DELIVERY_TERMS.register(key, LineDeliveryTerms())
    SERVICE_IMPORTERS.register(OFFER.key, FibreServiceImporter)
    for importer in (Pops(), EligibleSites(), LineOrders()):
        IMPORTS.register(importer.key, importer)
    REPAIR_TERMS.register(LINE, LineRepairTerms())
    DEPOSIT_TERMS.register(OFFER.key, FibreDeposit())
    for module in _SELF_REGISTERING:
        import_module(f"{__package__}.{module}")
