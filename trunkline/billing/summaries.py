"""A long invoice told briefly: once by what was charged, and once by what it was for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from trunkline.billing.models import Document, Line
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase


@dataclass(frozen=True)
class Summary:
    """`lines` are unsaved, and have no working."""

    lines: list[Line]
    headings: dict[Phrase, Decimal]


def summary_of(document: Document, lines: Iterable[Line]) -> Summary | None:
    if not document.agreement.offer.summarises_invoices or document.is_for_another_payer:
        return None
    merged: dict[tuple[Phrase, date, date, Decimal | None], Decimal] = defaultdict(lambda: ZERO)
    headings: dict[Phrase, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        merged[line.description, line.first_day, line.last_day, line.vat_rate] += line.amount
        headings[line.heading] += line.amount
    summed = [
        Line(description=description, first_day=first, last_day=last, vat_rate=rate, amount=amount)
        for (description, first, last, rate), amount in merged.items()
    ]
    return Summary(sorted(summed, key=lambda line: (line.last_day, -line.amount)), dict(headings))
