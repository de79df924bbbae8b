from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import BillingDefaults
from trunkline.accounts.roles import Permission
from trunkline.core.calendars import Region
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.offers.mobile.cards import staff_cards
from trunkline.offers.mobile.contract import MobileContract
from trunkline.offers.mobile.corrections import MobileCorrections
from trunkline.offers.mobile.delivery import ORDER_STEPS
from trunkline.offers.mobile.derivations import DERIVED
from trunkline.offers.mobile.fleet.views import FleetListPage
from trunkline.offers.mobile.moving_in import FleetImporter
from trunkline.offers.mobile.ordering.importers import SimList
from trunkline.offers.mobile.panels import SERVICE_PANELS
from trunkline.offers.mobile.product_keys import OFFER_KEY, PERIOD_MONTHS
from trunkline.offers.mobile.products.changes import Ending, SimChange
from trunkline.offers.mobile.products.extras import DirectLink, SmsBundle, SupportDays
from trunkline.offers.mobile.products.sims import NewSims
from trunkline.offers.mobile.records.format import MobileFormat
from trunkline.offers.mobile.rules import ALL_RULES
from trunkline.offers.mobile.schemas import MobileTerms
from trunkline.offers.mobile.tariffs import LAYOUT
from trunkline.web.pages import Link

OFFER = OfferDeclaration(
    key=OFFER_KEY,
    name=_("Mobile services for public bodies"),
    language="it",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=BillingDefaults(billing_months=PERIOD_MONTHS, ends_services=True),
    terms=MobileTerms,
    other_names=("Telefonia mobile", "SIM"),
    summarises_invoices=True,
    menu=(
        Link(_("Mobile fleet"), "fleet-list", Permission.VIEW, "antenna"),
        Link(_("Usage files"), "usage-import-list", Permission.OVERSEE, "table"),
        Link(_("Mobile destinations"), "destination-list", Permission.OVERSEE, "map-pin"),
    ),
    layout=LAYOUT,
    rules=ALL_RULES,
    products=(NewSims, SimChange, Ending, SmsBundle, DirectLink, SupportDays),
    usage=MobileFormat(),
    contract=MobileContract(),
    corrections=MobileCorrections(),
    service_importer=FleetImporter,
    importers=(SimList(),),
    order_steps=ORDER_STEPS,
    service_panels=SERVICE_PANELS,
    staff_cards=staff_cards,
    searched={"fleet-list": FleetListPage},
    derivations=DERIVED,
    subscribers=("contract_end", "fleet.annex", "fleet.periods"),
)
