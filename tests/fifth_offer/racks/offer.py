from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline import sdk

from .products import Rack
from .rules import QUOTE
from .service_levels import RackDelivery, RackRepairs
from .tariffs import LAYOUT
from .views import RacksPage, customer_cards

OFFER = sdk.OfferDeclaration(
    key="racks",
    name=_("Nowhere Data Centre racks"),
    language="en",
    currency="EUR",
    region=sdk.Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=sdk.BillingDefaults(days_to_pay=20),
    layout=LAYOUT,
    rules=[QUOTE],
    products=[Rack],
    delivery={Rack.key: RackDelivery()},
    repairs={Rack.key: RackRepairs()},
    menu=(sdk.Link(_("Racks"), "rack-list", sdk.Permission.VIEW, "building"),),
    customer_cards=customer_cards,
    searched={"rack-list": RacksPage},
)
