"""All that this offer hands to the packages below it."""

from importlib import import_module
from typing import Annotated
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, Offer
from trunkline.accounts.roles import Permission
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.core.schemas import Label, Schema
from trunkline.imports.importers import IMPORTS
from trunkline.offers.leased_lines import product_keys
from trunkline.offers.leased_lines.circuits import SpendBand
from trunkline.offers.leased_lines.delivery.terms import LeasedLineDelivery
from trunkline.offers.leased_lines.exchanges.importers import Exchanges
from trunkline.offers.leased_lines.moving_in.importers import LeasedLineImporter
from trunkline.offers.leased_lines.ordering.importers import CircuitOrders
from trunkline.offers.leased_lines.plans.importers import AnnualPlans, Commitments
from trunkline.offers.leased_lines.plants.descriptions import describe_plant
from trunkline.offers.leased_lines.products import (
    bulk,
    circuit_changes,
    circuits,
    extensions,
    longer_term,
    moves,
    networks,
    protection,
    termination,
    variations,
)
from trunkline.offers.leased_lines.repairs.terms import LeasedLineRepairTerms
from trunkline.offers.leased_lines.rules import ALL_RULES
from trunkline.offers.leased_lines.tariffs import LAYOUT
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.orders.products import DESCRIPTIONS, PRODUCTS
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.pages import Link


class Terms(Schema):
    spend_band: Annotated[
        SpendBand,
        Label(
            _("Opening spend band"), _("Until the first month's spend has been worked out (§1.1).")
        ),
    ] = SpendBand.UP_TO_3M


OFFER = Offer(
    key=product_keys.OFFER_KEY,
    name=_("Leased lines"),
    language="it",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=BillingDefaults(),
    terms=Terms,
    other_names=("Leased lines", "Circuiti diretti", "Linee affittate", "CDN"),
    menu=(
        Link(_("Annual plans"), "plan-list", Permission.VIEW, "clipboard-text"),
        Link(_("Feasibility studies"), "study-list", Permission.VIEW, "search"),
        Link(_("Spend band"), "spend-list", Permission.VIEW, "chart-bar"),
        Link(_("Takeovers"), "transfer-list", Permission.VIEW, "users"),
        Link(_("Exchanges"), "exchange-list", Permission.PROCESS, "map-pin"),
    ),
)

_PRODUCTS = (
    circuits.PointToPoint(),
    circuits.Temporary(),
    networks.Multipoint(),
    networks.Network(),
    circuit_changes.SpeedChange(),
    circuit_changes.InterfaceChange(),
    circuit_changes.Conversion(),
    moves.Relocation(),
    protection.Protection(),
    longer_term.LongerTerm(),
    extensions.MultipointExtension(),
    extensions.NetworkExtension(),
    variations.NetworkSpeeds(),
    moves.SiteMove(),
    bulk.Premiums(),
    bulk.SiteHolder(),
    bulk.Takeover(),
    termination.EarlyOrOrdinaryEnd(),
)

# Importing these adds their actions and subscribers.
_SELF_REGISTERING = (
    "ordering.confirmations",
    "ordering.dropped_sites",
    "cards",
    "deadlines",
    "plans.operations",
    "plans.settlement",
    "delivery.queued_orders",
    "spend.operations",
    "studies.operations",
    "transfers.operations",
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    for product in _PRODUCTS:
        PRODUCTS.register(product.key, product)
        DELIVERY_TERMS.register(product.key, LeasedLineDelivery())
    for key in (product_keys.MULTIPOINT_SITE, product_keys.NETWORK_SITE, product_keys.NETWORK_FLOW):
        DESCRIPTIONS.register(key, describe_plant)
    for key in (
        product_keys.POINT_TO_POINT,
        product_keys.TEMPORARY,
        product_keys.PROTECTION,
        product_keys.MULTIPOINT,
        product_keys.NETWORK_SITE,
        product_keys.NETWORK_FLOW,
    ):
        REPAIR_TERMS.register(key, LeasedLineRepairTerms())
    SERVICE_IMPORTERS.register(OFFER.key, LeasedLineImporter)
    for importer in (Exchanges(), CircuitOrders(), AnnualPlans(), Commitments()):
        IMPORTS.register(importer.key, importer)
    for module in _SELF_REGISTERING:
        import_module(f"{__package__}.{module}")
