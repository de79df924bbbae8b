from collections.abc import Sequence
from typing import Annotated
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.core.calendars import Region
from trunkline.core.schemas import Label, Schema
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.offers.leased_lines import product_keys
from trunkline.offers.leased_lines.cards import customer_cards, staff_cards
from trunkline.offers.leased_lines.circuits import SpendBand
from trunkline.offers.leased_lines.contract import LeasedLineContract
from trunkline.offers.leased_lines.corrections import LeasedLineCorrections
from trunkline.offers.leased_lines.deadlines import DEADLINE_KINDS
from trunkline.offers.leased_lines.delivery.terms import LeasedLineDelivery
from trunkline.offers.leased_lines.exchanges.importers import Exchanges
from trunkline.offers.leased_lines.moving_in.importers import LeasedLineImporter
from trunkline.offers.leased_lines.ordering import confirmations, dropped_sites
from trunkline.offers.leased_lines.ordering.importers import CircuitOrders
from trunkline.offers.leased_lines.plans.importers import AnnualPlans, Commitments
from trunkline.offers.leased_lines.plans.settlement import SHORTFALL_FEES
from trunkline.offers.leased_lines.plans.views import PlansPage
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
from trunkline.offers.leased_lines.spend.operations import next_band_move
from trunkline.offers.leased_lines.studies.views import StudiesPage
from trunkline.offers.leased_lines.tariffs import LAYOUT
from trunkline.offers.leased_lines.transfers.views import TransfersPage
from trunkline.orders.products.base import Product
from trunkline.web.pages import Link


class Terms(Schema):
    spend_band: Annotated[
        SpendBand,
        Label(
            _("Opening spend band"), _("Until the first month's spend has been worked out (§1.1).")
        ),
    ] = SpendBand.UP_TO_3M


_PRODUCTS: Sequence[type[Product]] = (
    circuits.PointToPoint,
    circuits.Temporary,
    networks.Multipoint,
    networks.Network,
    circuit_changes.SpeedChange,
    circuit_changes.InterfaceChange,
    circuit_changes.Conversion,
    moves.Relocation,
    protection.Protection,
    longer_term.LongerTerm,
    extensions.MultipointExtension,
    extensions.NetworkExtension,
    variations.NetworkSpeeds,
    moves.SiteMove,
    bulk.Premiums,
    bulk.SiteHolder,
    bulk.Takeover,
    termination.EarlyOrOrdinaryEnd,
)
_REPAIRED = (
    product_keys.POINT_TO_POINT,
    product_keys.TEMPORARY,
    product_keys.PROTECTION,
    product_keys.MULTIPOINT,
    product_keys.NETWORK_SITE,
    product_keys.NETWORK_FLOW,
)

OFFER = OfferDeclaration(
    key=product_keys.OFFER_KEY,
    name=_("Leased lines"),
    language="it",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    terms=Terms,
    other_names=("Leased lines", "Circuiti diretti", "Linee affittate", "CDN"),
    menu=(
        Link(_("Annual plans"), "plan-list", Permission.VIEW, "clipboard-text"),
        Link(_("Feasibility studies"), "study-list", Permission.VIEW, "search"),
        Link(_("Spend band"), "spend-list", Permission.VIEW, "chart-bar"),
        Link(_("Takeovers"), "transfer-list", Permission.VIEW, "users"),
        Link(_("Exchanges"), "exchange-list", Permission.OVERSEE, "map-pin"),
    ),
    layout=LAYOUT,
    rules=ALL_RULES,
    products=_PRODUCTS,
    parts=dict.fromkeys(
        (product_keys.MULTIPOINT_SITE, product_keys.NETWORK_SITE, product_keys.NETWORK_FLOW),
        describe_plant,
    ),
    delivery={product.key: LeasedLineDelivery() for product in _PRODUCTS},
    repairs=dict.fromkeys(_REPAIRED, LeasedLineRepairTerms()),
    derivations={"leased_lines.plans": SHORTFALL_FEES},
    contract=LeasedLineContract(),
    corrections=LeasedLineCorrections(),
    variations=next_band_move,
    service_importer=LeasedLineImporter,
    importers=(Exchanges(), CircuitOrders(), AnnualPlans(), Commitments()),
    order_steps=(*confirmations.ORDER_STEPS, *dropped_sites.ORDER_STEPS),
    customer_cards=customer_cards,
    staff_cards=staff_cards,
    searched={"plan-list": PlansPage, "study-list": StudiesPage, "transfer-list": TransfersPage},
    deadlines=DEADLINE_KINDS,
    subscribers=(
        "plans.operations",
        "plans.settlement",
        "delivery.queued_orders",
        "delivery.temporary_circuits",
        "studies.operations",
        "transfers.operations",
    ),
)
