"""The days of a period over which a SIM stayed the same."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from trunkline.accounts.models import Agreement
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span
from trunkline.offers.mobile.product_keys import OFFER_KEY, SIM
from trunkline.offers.mobile.records.card_keys import card_key
from trunkline.orders.models import ServiceVersion
from trunkline.orders.plans import Json
from trunkline.usage.engine import Engine


class Stretch(NamedTuple):
    """Some days for which a SIM stayed the same.

    `sim` is a `KeptSim` as it is stored: a fleet has too many to parse.
    """

    service_id: int
    days: Span
    sim: Json
    price_list_id: int

    @property
    def keys(self) -> tuple[int, int]:
        """The two ways in which records name it."""
        return card_key(self.sim["number"]), card_key(self.sim["iccid"])


def stretches_of(agreement: Agreement, period: Span, **only: object) -> list[Stretch]:
    """By SIM, and then in order of time."""
    within = period.overlap(Span(period.first, agreement.ends_on or date.max))
    versions = ServiceVersion.objects.filter(
        agreement=agreement, service__product_key=SIM, valid_from__lte=within.last, **only
    )
    rows = versions.exclude(valid_to__lt=within.first).order_by("service_id", "valid_from")
    stretches = (
        Stretch(service_id, Span(first, last or date.max).overlap(within), sim, price_list_id)
        for service_id, first, last, sim, price_list_id in rows.values_list(
            "service", "valid_from", "valid_to", "specification", "price_list"
        )
    )
    return [stretch for stretch in stretches if stretch.days.days]


def stretches_of_others(agreement: Agreement, period: Span, with_its_own: bool) -> list[Stretch]:
    """The administration's SIMs under its other contracts with the provider are RPA too."""
    agreements = Agreement.objects.filter(
        customer=agreement.customer_id, provider=agreement.provider_id, offer_key=OFFER_KEY
    )
    return [
        stretch
        for each in agreements
        if with_its_own or each != agreement
        for stretch in stretches_of(each, period)
    ]


def load_cards(engine: Engine, stretches: Sequence[Stretch], zone: ZoneInfo) -> None:
    """Make the table `cards`, which tells a record's stretch by its `sim` and its `start`."""
    cards = [
        (
            key,
            index,
            unix_start_of(each.days.first, zone),
            unix_start_of(each.days.last + DAY, zone),
        )
        for index, each in enumerate(stretches)
        for key in each.keys
    ]
    engine.table("cards", "card BIGINT, stretch INT, first BIGINT, last BIGINT", cards)


@lru_cache(maxsize=1000)
def unix_start_of(day: date, zone: ZoneInfo) -> int:
    return int(start_of(day, zone).timestamp())
