from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import BillingDefaults, FeeTiming
from trunkline.accounts.roles import Permission
from trunkline.billing.differences.derivations import Derivation
from trunkline.core.calendars import Region
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.offers.interconnect.applications.views import ApplicationsPage
from trunkline.offers.interconnect.cards import staff_cards
from trunkline.offers.interconnect.contract import InterconnectContract
from trunkline.offers.interconnect.corrections import InterconnectCorrections
from trunkline.offers.interconnect.launch import operations as launch
from trunkline.offers.interconnect.moving_in import LpssImporter
from trunkline.offers.interconnect.panels import ORDER_PANELS, SERVICE_PANELS
from trunkline.offers.interconnect.product_keys import LPSS, OFFER_KEY, RESIZE
from trunkline.offers.interconnect.products.lpss import NewLpss, Resize
from trunkline.offers.interconnect.products.notice import GiveNotice
from trunkline.offers.interconnect.rules import ALL_RULES
from trunkline.offers.interconnect.sanctions import operations as sanctions
from trunkline.offers.interconnect.sanctions.arrears import OVERDUE_STEPS
from trunkline.offers.interconnect.schemas import AgreementTerms
from trunkline.offers.interconnect.security import Security
from trunkline.offers.interconnect.tariffs import LAYOUT
from trunkline.offers.interconnect.traffic.call_format import CallFormat
from trunkline.offers.interconnect.traffic.months import exchanged_months, rework_month
from trunkline.offers.interconnect.traffic.views import TrafficListPage
from trunkline.web.pages import Link

OFFER = OfferDeclaration(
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
    layout=LAYOUT,
    rules=ALL_RULES,
    products=(NewLpss, Resize, GiveNotice),
    delivery=dict.fromkeys((LPSS, RESIZE), launch.AgreedDate()),
    contract=InterconnectContract(),
    corrections=InterconnectCorrections(),
    deposit=Security(),
    usage=CallFormat(),
    service_importer=LpssImporter,
    order_steps=launch.ORDER_STEPS,
    service_steps=sanctions.SERVICE_STEPS,
    overdue_steps=OVERDUE_STEPS,
    order_panels=ORDER_PANELS,
    service_panels=SERVICE_PANELS,
    staff_cards=staff_cards,
    searched={"application-list": ApplicationsPage, "traffic-list": TrafficListPage},
    derivations={"interconnect.traffic": Derivation(exchanged_months, rework_month)},
    subscribers=("traffic.deadlines", "traffic.months"),
)
