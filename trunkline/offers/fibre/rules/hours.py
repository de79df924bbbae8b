"""The offer's calendars (article 1)."""

from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import MONDAY_TO_FRIDAY, SATURDAY, Calendar
from trunkline.offers.fibre.choices import Sla


def jours_ouvres(tariff: Tariff) -> Calendar:
    return tariff.calendar(dict.fromkeys(MONDAY_TO_FRIDAY, "working"))


def jours_ouvrables(tariff: Tariff) -> Calendar:
    return tariff.calendar(dict.fromkeys([*MONDAY_TO_FRIDAY, SATURDAY], "working"))


def guaranteed_hours(sla: Sla, tariff: Tariff) -> Calendar:
    return Calendar(tariff.region) if sla is Sla.PLUS else jours_ouvrables(tariff)
