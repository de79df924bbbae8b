"""All that this offer hands to the packages below it."""

from typing import Annotated
from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, Offer
from trunkline.accounts.roles import Permission
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.core.pages import Link
from trunkline.core.schemas import Label, Schema
from trunkline.offers.leased_lines.actions import CONFIRM_DISTANCE
from trunkline.offers.leased_lines.circuits import SpendBand
from trunkline.offers.leased_lines.point_to_point import PointToPoint
from trunkline.offers.leased_lines.rules import ALL_RULES
from trunkline.offers.leased_lines.service_levels import PointToPointDelivery, PointToPointUpkeep
from trunkline.offers.leased_lines.tariffs import LAYOUT
from trunkline.orders.actions import ORDER_ACTIONS
from trunkline.orders.products import PRODUCTS
from trunkline.sla.terms.delivery import DELIVERY_TERMS
from trunkline.sla.terms.upkeep import UPKEEP_TERMS


class Terms(Schema):
    spend_band: Annotated[
        SpendBand, Label(_("Spend band"), _("By yearly spend on digital circuits (§1.1)."))
    ] = SpendBand.UP_TO_3M


OFFER = Offer(
    key="leased_lines",
    name=_("Leased lines"),
    language="it",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Rome"), "IT"),
    billing=BillingDefaults(),
    terms=Terms,
    menu=(Link(_("Exchanges"), "exchange-list", Permission.PROCESS, "map-pin"),),
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
    PRODUCTS.register(PointToPoint.key, PointToPoint())
    DELIVERY_TERMS.register(PointToPoint.key, PointToPointDelivery())
    UPKEEP_TERMS.register(PointToPoint.key, PointToPointUpkeep())
    ORDER_ACTIONS.add(CONFIRM_DISTANCE)
