"""Times by the day on which they fall where their agreement's offer is."""

from collections import defaultdict
from datetime import date
from zoneinfo import ZoneInfo

from django.db.models import Case, DateField, Q, Subquery, When
from django.db.models.functions import TruncDate

from trunkline.accounts.offers import OFFERS
from trunkline.core.calendars import start_of


def _offers_by_zone() -> list[tuple[ZoneInfo, Q]]:
    keys = defaultdict(list)
    for offer in OFFERS:
        keys[offer.region.zone].append(offer.key)
    return [(zone, Q(agreement__offer_key__in=each)) for zone, each in keys.items()]


def compared_with_start_of(day: date, lookup: str) -> Q:
    """`lookup` is such as `restored_at__gte`."""
    zones = (offers & Q((lookup, start_of(day, zone))) for zone, offers in _offers_by_zone())
    return Q(*zones, _connector=Q.OR)


def local_day(moment: str | Subquery) -> Case:
    days = (When(offers, TruncDate(moment, tzinfo=zone)) for zone, offers in _offers_by_zone())
    return Case(*days, output_field=DateField())
