"""The offer's calendars (articles 1 and 10.8)."""

from calendar import FRIDAY, TUESDAY

from trunkline.catalog.tariff import HOURS, Tariff
from trunkline.core.calendars import MONDAY_TO_FRIDAY, SATURDAY, Calendar, start_of
from trunkline.core.intervals import Interval
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import Sla


def jours_ouvres(tariff: Tariff) -> Calendar:
    return tariff.calendar(dict.fromkeys(MONDAY_TO_FRIDAY, "working"))


def jours_ouvrables(tariff: Tariff) -> Calendar:
    return tariff.calendar(dict.fromkeys([*MONDAY_TO_FRIDAY, SATURDAY], "working"))


def guaranteed_hours(sla: Sla, tariff: Tariff) -> Calendar:
    return Calendar(tariff.region) if sla is Sla.PLUS else jours_ouvrables(tariff)


def outside_night_window(works: Interval, tariff: Tariff) -> Phrase | None:
    """The nights from Monday evening to Friday morning begin at midnight, so on Tuesday."""
    day = tariff.region.date_of(works.start)
    midnight = start_of(day, tariff.region.zone)
    opens, closes = (midnight + tariff.hours(HOURS, "night", end) for end in ("opens", "closes"))
    if TUESDAY <= day.weekday() <= FRIDAY and opens <= works.start and works.end <= closes:
        return None
    return Phrase(
        "This is outside the maintenance window, {opens} to {closes} from Tuesday to Friday.",
        opens=f"{opens:%H:%M}",
        closes=f"{closes:%H:%M}",
        clause="Art. 10.8",
    )
