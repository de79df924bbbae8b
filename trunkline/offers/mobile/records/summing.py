"""Adding a period's records up by SIM and tariff line, in DuckDB."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import groupby
from typing import Any, NamedTuple

from trunkline.offers.mobile.choices import RecordType, TariffLine, Unplaced
from trunkline.offers.mobile.product_keys import BUNDLE
from trunkline.offers.mobile.records.card_keys import card_of
from trunkline.offers.mobile.records.numbers import TELLING_DIGITS
from trunkline.offers.mobile.records.placed import Placer
from trunkline.offers.mobile.records.stretches import Stretch
from trunkline.offers.mobile.rules.sms_bundle import SmsBatch
from trunkline.orders.models import Service

_BULK = f"type >= {RecordType.BULK_SMS}"
_FACTS = "era, type, visited, place, is_own"


class Sum(NamedTuple):
    stretch: int
    day: date
    line: TariffLine
    is_personal: bool
    quantity: int
    records: int


@dataclass
class Sums:
    """A period's usage, summed.

    `sums` are by stretch and in order of time. `waiting` counts records by why and what.
    """

    sums: list[Sum] = field(default_factory=list)
    batches: list[SmsBatch] = field(default_factory=list)
    waiting: Counter[tuple[Unplaced, str]] = field(default_factory=Counter)
    # The stretches with any use for the administration, even if it was free.
    in_use: set[int] = field(default_factory=set)


def sum_up(placer: Placer, stretches: Sequence[Stretch]) -> Sums:
    engine, found, records = placer.engine, Sums(), placer.records(stretches)
    if records is None:
        return found
    engine.run(f"""CREATE TABLE sums AS SELECT stretch, {_FACTS}, is_personal,
            CASE WHEN {_BULK} THEN '' WHEN stretch IS NULL THEN sim::VARCHAR
                WHEN place = '' THEN left(other, {TELLING_DIGITS}) ELSE '' END AS clue,
            if({_BULK}, start, 0) AS sent, sum(quantity)::BIGINT AS quantity, count(*) AS records
        FROM {records} GROUP BY ALL""")
    kinds = engine.rows(f"SELECT DISTINCT {_FACTS} FROM sums WHERE NOT {_BULK}")
    outcomes = [(*facts, placer.line_of(*facts) or "free") for facts in kinds]
    engine.table(
        "lines",
        "era INT, type INT, visited VARCHAR, place VARCHAR, is_own BOOLEAN, line VARCHAR",
        outcomes,
    )
    lines = {line.value: line for line in TariffLine}
    by_line = f"""SELECT stretch, era, line, is_personal,
        if(stretch IS NULL OR line = '{Unplaced.DESTINATION}', clue, ''),
        sum(quantity)::BIGINT, sum(records)::BIGINT
        FROM sums JOIN lines USING ({_FACTS}) GROUP BY ALL ORDER BY 1, 2"""
    eras = placer.eras
    for stretch, era, line, is_personal, clue, quantity, count in engine.stream(by_line):
        if stretch is None:
            found.waiting[Unplaced.SIM, card_of(int(clue))] += count
            continue
        if not is_personal:
            found.in_use.add(stretch)
        if line in lines:
            found.sums.append(Sum(stretch, eras[era], lines[line], is_personal, quantity, count))
        elif line != "free":
            found.waiting[Unplaced(line), clue and f"+{clue}…"] += count
    _add_batches(placer, found)
    return found


def _add_batches(placer: Placer, found: Sums) -> None:
    agreement = placer.agreement
    bundles = Service.objects.filter(agreement=agreement, product_key=BUNDLE).order_by("started_on")
    first_day = bundles.values_list("started_on", flat=True).first() or date.max
    sent = f"""SELECT sent, type, is_own, sum(quantity)::BIGINT, sum(records)::BIGINT
        FROM sums WHERE {_BULK} GROUP BY ALL ORDER BY ALL"""

    def likeness(row: Any) -> tuple[date, bool, bool]:
        return (
            datetime.fromtimestamp(row[0], agreement.zone).date(),
            row[1] == RecordType.BULK_SMS_RECEIPT,
            row[2],
        )

    for (day, with_receipt, on_net), run in groupby(placer.engine.stream(sent), likeness):
        quantities, counts = zip(*(row[3:] for row in run), strict=True)
        if day < first_day:
            found.waiting[Unplaced.BUNDLE, ""] += sum(counts)
        else:
            found.batches.append(
                SmsBatch(on=day, count=sum(quantities), with_receipt=with_receipt, on_net=on_net)
            )
