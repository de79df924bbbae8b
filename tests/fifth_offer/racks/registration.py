from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from tests.fifth_offer.racks.products import Rack
from tests.fifth_offer.racks.rules import QUOTE
from tests.fifth_offer.racks.service_levels import RackDelivery, RackUpkeep
from tests.fifth_offer.racks.tariffs import LAYOUT
from tests.fifth_offer.racks.views import RacksPage, customer_cards
from trunkline.accounts.offers import OFFERS, BillingDefaults, Offer
from trunkline.accounts.roles import Permission
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.core.schemas import Schema
from trunkline.orders.products import PRODUCTS
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.cards import CUSTOMER_CARDS, SEARCHED
from trunkline.web.pages import Link

OFFER = Offer(
    key="racks",
    name=_("Nowhere Data Centre racks"),
    language="en",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=BillingDefaults(days_to_pay=20),
    terms=Schema,
    menu=(Link(_("Racks"), "rack-list", Permission.VIEW, "building"),),
)


def register():
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    RULES.register(QUOTE.name, QUOTE)
    PRODUCTS.register(Rack.key, Rack())
    DELIVERY_TERMS.register(Rack.key, RackDelivery())
    REPAIR_TERMS.register(Rack.key, RackUpkeep())
    CUSTOMER_CARDS.register(OFFER.key, customer_cards)
    SEARCHED.register("rack-list", RacksPage)
