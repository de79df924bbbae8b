from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import BillingDefaults, FeeTiming
from trunkline.accounts.roles import Permission
from trunkline.core.calendars import Region
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.offers.fibre.contract import FibreContract
from trunkline.offers.fibre.corrections import FibreCorrections
from trunkline.offers.fibre.deadlines import DEADLINE_KINDS
from trunkline.offers.fibre.delivery import appointments, obstacles, site_readiness
from trunkline.offers.fibre.delivery.terms import IndicativeTerms, LineDeliveryTerms
from trunkline.offers.fibre.deposits import arrears, held_deliveries
from trunkline.offers.fibre.deposits.terms import FibreDeposit
from trunkline.offers.fibre.equipment import operations as equipment
from trunkline.offers.fibre.moving_in import FibreServiceImporter
from trunkline.offers.fibre.notices import provider_notice
from trunkline.offers.fibre.notices.views import NoticesPage
from trunkline.offers.fibre.ordering import staff_pricing
from trunkline.offers.fibre.ordering.importers import LineOrders
from trunkline.offers.fibre.panels import ORDER_PANELS, SERVICE_PANELS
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
from trunkline.offers.fibre.repairs import visits
from trunkline.offers.fibre.repairs.terms import LineRepairTerms
from trunkline.offers.fibre.repairs.wrong_tickets import WRONG_TICKETS
from trunkline.offers.fibre.repricing import next_price_cut
from trunkline.offers.fibre.rules import ALL_RULES
from trunkline.offers.fibre.tariffs import LAYOUT
from trunkline.web.pages import Link

OFFER = OfferDeclaration(
    key=OFFER_KEY,
    name=_("Fibre Entreprise (FTTB)"),
    language="fr",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Paris"), "FR"),
    billing=BillingDefaults(fee_timing=FeeTiming.ADVANCE),
    other_names=("Fibre Entreprise", "FTTB"),
    menu=(
        Link(_("POPs"), "pop-list", Permission.OVERSEE, "antenna"),
        Link(_("Eligible sites"), "eligible-site-list", Permission.OVERSEE, "map-pin"),
        Link(_("Fibre notices"), "terms-notice-list", Permission.VIEW, "mail"),
    ),
    layout=LAYOUT,
    rules=ALL_RULES,
    products=(Trunk, NewLine, EventLine, Migration, Modification, Move, Termination),
    parts={OPTION_PLUS: describe_option_plus},
    delivery={
        **dict.fromkeys((TRUNK, MODIFICATION), IndicativeTerms()),
        **dict.fromkeys(NEW_LINES, LineDeliveryTerms()),
    },
    repairs={LINE: LineRepairTerms()},
    derivations={"fibre.equipment": equipment.PENALTIES, "fibre.wrong_tickets": WRONG_TICKETS},
    contract=FibreContract(),
    corrections=FibreCorrections(),
    variations=next_price_cut,
    deposit=FibreDeposit(),
    service_importer=FibreServiceImporter,
    importers=(Pops(), EligibleSites(), LineOrders()),
    order_steps=(
        *staff_pricing.ORDER_STEPS,
        *site_readiness.ORDER_STEPS,
        *appointments.ORDER_STEPS,
        *obstacles.ORDER_STEPS,
        *held_deliveries.ORDER_STEPS,
    ),
    service_steps=(*equipment.SERVICE_STEPS, *provider_notice.SERVICE_STEPS),
    ticket_steps=visits.TICKET_STEPS,
    overdue_steps=arrears.OVERDUE_STEPS,
    order_panels=ORDER_PANELS,
    service_panels=SERVICE_PANELS,
    searched={"terms-notice-list": NoticesPage},
    deadlines=DEADLINE_KINDS,
    subscribers=("capacity.subscribers", "notices.operations", "trunk_notices"),
)
