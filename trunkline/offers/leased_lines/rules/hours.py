"""The offer's calendars, from its table of opening hours."""

from datetime import timedelta
from decimal import Decimal

from trunkline.catalog.tariff import Tariff
from trunkline.core.calendars import MONDAY_TO_FRIDAY, SATURDAY, Calendar


def hours(count: Decimal) -> timedelta:
    return timedelta(seconds=int(count * 3600))


def _daily(tariff: Tariff, row: str) -> tuple[timedelta, timedelta]:
    return hours(tariff.value("hours", row, "opens")), hours(tariff.value("hours", row, "closes"))


def weekdays(tariff: Tariff, row: str) -> Calendar:
    return Calendar(tariff.region, dict.fromkeys(MONDAY_TO_FRIDAY, _daily(tariff, row)))


def lateness_hours(tariff: Tariff) -> Calendar:
    """Lateness against a working-hours target runs on longer days (Allegato B §4)."""
    week = dict.fromkeys(MONDAY_TO_FRIDAY, _daily(tariff, "late_weekday"))
    return Calendar(tariff.region, week | {SATURDAY: _daily(tariff, "late_saturday")})
