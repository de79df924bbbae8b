"""All that this offer hands to the packages below it."""

from importlib import import_module
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, FeeTiming, Offer
from trunkline.accounts.roles import Permission
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.core.pages import Link
from trunkline.core.schemas import Schema
from trunkline.offers.fibre.actions import ACTIONS
from trunkline.offers.fibre.panels import TRUNK_LOAD
from trunkline.offers.fibre.products.descriptions import describe_option_plus
from trunkline.offers.fibre.products.line import OPTION_PLUS, Line
from trunkline.offers.fibre.products.trunk import Trunk
from trunkline.offers.fibre.rules import ALL_RULES
from trunkline.offers.fibre.service_levels.delivery import LineDeliveryTerms, TrunkDeliveryTerms
from trunkline.offers.fibre.service_levels.upkeep import LineUpkeep
from trunkline.offers.fibre.tariffs import LAYOUT
from trunkline.orders.actions import ORDER_ACTIONS
from trunkline.orders.products import DESCRIPTIONS, PRODUCTS
from trunkline.orders.views.browsing import ServicePage
from trunkline.sla.terms.delivery import DELIVERY_TERMS
from trunkline.sla.terms.upkeep import UPKEEP_TERMS

OFFER = Offer(
    key="fibre",
    name=_("Fibre Entreprise (FTTB)"),
    language="fr",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Paris"), "FR"),
    billing=BillingDefaults(fee_timing=FeeTiming.ADVANCE),
    terms=Schema,
    menu=(
        Link(_("POPs"), "pop-list", Permission.PROCESS, "antenna"),
        Link(_("Eligible sites"), "eligible-site-list", Permission.PROCESS, "map-pin"),
    ),
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    PRODUCTS.register(Trunk.key, Trunk())
    PRODUCTS.register(Line.key, Line())
    DESCRIPTIONS.register(OPTION_PLUS, describe_option_plus)
    DELIVERY_TERMS.register(Trunk.key, TrunkDeliveryTerms())
    DELIVERY_TERMS.register(Line.key, LineDeliveryTerms())
    UPKEEP_TERMS.register(Line.key, LineUpkeep())
    ORDER_ACTIONS.add(*ACTIONS)
    ServicePage.panels.append(TRUNK_LOAD)
    import_module(f"{__package__}.subscribers")
