import json
from itertools import islice
from pathlib import Path

from django.core.management import BaseCommand, CommandParser

from trunkline.accounts.offers import OFFERS
from trunkline.catalog.queries import tariffs_by_day
from trunkline.offers.interconnect.choices import Boundary
from trunkline.offers.interconnect.product_keys import OFFER_KEY
from trunkline.offers.interconnect.rules.rate_calls import rated
from trunkline.offers.interconnect.traffic.rating import groups_of, rate
from trunkline.usage.engine import open_engine
from trunkline.usage.formats import FORMATS
from trunkline.usage.staging.layouts import DATE_ORDERS
from trunkline.usage.staging.tables import Reading

REJECTIONS_SHOWN = 50


class Command(BaseCommand):
    help = "Rate a file of call records, and print the totals as JSON. Nothing is stored."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--boundary",
            choices=Boundary.values,
            default=Boundary.SPLIT.value,
            help="How a call that crosses into another tariff period is rated.",
        )
        parser.add_argument("--dates", choices=DATE_ORDERS, help="If 03/04/2026 could be either.")

    def handle(
        self, *args: object, file: Path, boundary: str, dates: str | None, **options: object
    ) -> None:
        offer = OFFERS[OFFER_KEY]
        reading = Reading(FORMATS[OFFER_KEY], offer, {}, is_day_first=DATE_ORDERS.get(dates or ""))
        with open_engine() as engine:
            staged = reading.stage(engine, file)
            staged.drop_duplicates()
            groups = groups_of(engine, "records")
            for line, reason in islice(staged.rejections(), REJECTIONS_SHOWN):
                self.stderr.write(f"Line {line}: {reason}")
        rating = rate(groups, Boundary(boundary), tariffs_by_day(OFFER_KEY), offer.region.zone)
        counts = {name: getattr(staged, name) for name in ("records", "duplicates", "rejected")}
        self.stdout.write(json.dumps(rated(rating.lines).model_dump(mode="json") | counts))
