"""All that this offer hands to the packages below it."""

from zoneinfo import ZoneInfo

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.offers import OFFERS, BillingDefaults, FeeTiming, Offer
from trunkline.catalog.rules import RULES
from trunkline.catalog.tariff import LAYOUTS
from trunkline.core.calendars import Region
from trunkline.core.schemas import Schema
from trunkline.offers.fibre.rules import ALL_RULES
from trunkline.offers.fibre.tariffs import LAYOUT

OFFER = Offer(
    key="fibre",
    name=_("Fibre Entreprise (FTTB)"),
    language="fr",
    currency="EUR",
    region=Region(ZoneInfo("Europe/Paris"), "FR"),
    billing=BillingDefaults(fee_timing=FeeTiming.ADVANCE),
    terms=Schema,
)


def register() -> None:
    OFFERS.register(OFFER.key, OFFER)
    LAYOUTS.register(OFFER.key, LAYOUT)
    for rule in ALL_RULES:
        RULES.register(rule.name, rule)
