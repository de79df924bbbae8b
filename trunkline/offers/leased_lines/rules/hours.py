"""The offer's calendars, from its table of opening hours."""

from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import MONDAY_TO_FRIDAY, SATURDAY, Calendar


def weekdays(tariff: Tariff, row: str) -> Calendar:
    return tariff.calendar(dict.fromkeys(MONDAY_TO_FRIDAY, row))


def lateness_hours(tariff: Tariff) -> Calendar:
    """Lateness against a working-hours target runs on longer days (Allegato B §4)."""
    return tariff.calendar(
        dict.fromkeys(MONDAY_TO_FRIDAY, "late_weekday") | {SATURDAY: "late_saturday"}
    )
