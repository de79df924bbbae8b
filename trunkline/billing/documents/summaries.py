"""A long invoice told briefly: once by what was charged, and once by what it was for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from trunkline.billing.models import Document, Line
from trunkline.billing.tax.vat import Taxation
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase

MOST_LINES_SHOWN = 2000


@dataclass(frozen=True)
class Summary:
    """A long invoice's lines, summed for print. `lines` are unsaved, and have no working."""

    lines: list[Line]
    headings: dict[Phrase, Decimal]


def summary_of(document: Document, lines: Iterable[Line]) -> Summary | None:
    is_usual = document.agreement.offer.summarises_invoices and not document.is_for_another_payer
    if not is_usual and document.line_count <= MOST_LINES_SHOWN:
        return None
    merged: dict[tuple[Phrase, date, date, Taxation], Decimal] = defaultdict(lambda: ZERO)
    headings: dict[Phrase, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        merged[line.description, line.first_day, line.last_day, line.taxation] += line.amount
        headings[line.heading] += line.amount
    summed = [
        Line(
            description=description,
            first_day=first,
            last_day=last,
            vat_rate=rate,
            vat_reason=reason,
            amount=amount,
        )
        for (description, first, last, (rate, reason)), amount in merged.items()
    ]
    summed.sort(key=lambda line: (line.last_day, -line.amount))
    return Summary(summed, dict(headings) if is_usual else {})


def rows_of_lines(document: Document) -> Iterator[Sequence[object]]:
    yield [
        *(pgettext("row", "Line"), _("Reference"), _("For"), _("Description"), _("From"), _("To")),
        *(_("Amount"), _("Currency"), _("VAT rate"), _("Working")),
        *(_("Site"), _("Circuit id"), _("Cost centre")),
    ]
    for line in document.lines.iterator():
        about = (line.position, line.item_reference, line.heading, line.description)
        figures = (line.first_day, line.last_day, line.amount, document.currency, line.vat_rate)
        details = line.site, line.circuit_id, line.cost_centre
        yield [*about, *figures, " ".join(map(str, line.steps)), *details]
