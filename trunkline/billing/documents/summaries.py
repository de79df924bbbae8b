"""A long invoice told briefly: once by what was charged, and once by what it was for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from trunkline.billing.models import Document, Line
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase

MOST_LINES_SHOWN = 2000
_LIKE_LINES = ("description", "first_day", "last_day")


@dataclass(frozen=True)
class Summary:
    """A long invoice's lines, summed for print. `lines` are unsaved, and have no working."""

    lines: list[Line]
    headings: dict[Phrase, Decimal]


def summary_of(document: Document, lines: Iterable[Line]) -> Summary | None:
    if not _is_summarised(document):
        return None
    lines = list(lines)
    headings: dict[Phrase, Decimal] = defaultdict(lambda: ZERO)
    for line in lines if _is_usually_summarised(document) else ():
        headings[line.heading] += line.amount
    return Summary(_added_up(lines, *_LIKE_LINES), dict(headings))


def shorter_and_shorter(document: Document, lines: Sequence[Line]) -> Iterator[Sequence[Line]]:
    """The same amounts for an e-invoice, in ever fewer lines."""
    if not _is_summarised(document):
        yield lines
    yield _added_up(lines, *_LIKE_LINES, "cost_centre", "order_number")
    yield _added_up(lines, *_LIKE_LINES)
    yield _added_up(lines, "description")
    yield _added_up(lines)


def _is_usually_summarised(document: Document) -> bool:
    return document.agreement.offer.summarises_invoices and not document.is_for_another_payer


def _is_summarised(document: Document) -> bool:
    return _is_usually_summarised(document) or document.line_count > MOST_LINES_SHOWN


def _added_up(lines: Iterable[Line], *alike_in: str) -> list[Line]:
    """One unsaved line for those that have the same VAT and agree in these fields."""
    names, summed = ("vat_rate", "vat_reason", *alike_in), dict[tuple[object, ...], Line]()
    for line in lines:
        key = tuple(getattr(line, name) for name in names)
        if (one := summed.get(key)) is None:
            days = {"first_day": line.first_day, "last_day": line.last_day}
            usual = {"description": Phrase("Services under the contract"), "amount": ZERO, **days}
            one = summed[key] = Line(**usual | dict(zip(names, key, strict=True)))
        one.amount += line.amount
        one.first_day, one.last_day = (
            min(one.first_day, line.first_day),
            max(one.last_day, line.last_day),
        )
    return sorted(summed.values(), key=lambda line: (line.last_day, -line.amount))


def rows_of_lines(document: Document) -> Iterator[Sequence[object]]:
    yield [
        *(
            pgettext("of an invoice", "Line"),
            _("Reference"),
            _("For"),
            _("Description"),
            _("From"),
            _("To"),
        ),
        *(_("Amount"), _("Currency"), _("VAT rate"), _("Working")),
        *(_("Site"), _("Circuit id"), _("Cost centre")),
    ]
    for line in document.lines.iterator():
        about = (line.position, line.item_reference, line.heading, line.description)
        figures = (line.first_day, line.last_day, line.amount, document.currency, line.vat_rate)
        details = line.site, line.circuit_id, line.cost_centre
        yield [*about, *figures, " ".join(map(str, line.steps)), *details]
