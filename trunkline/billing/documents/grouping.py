"""An invoice's lines by the service that they are for, and by what they charge."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Count, Min, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from trunkline.billing.documents.models import Document, Line
from trunkline.core import formatting
from trunkline.core.money import total
from trunkline.web.paging import Paginator

# Above these, a page begins with a summary, and a PDF has one row for each service.
MOST_LINES_WITHOUT_SUMMARY, MOST_LINES_PRINTED = 12, 40
GROUPS_ON_A_PAGE, CHARGES_NAMED = 25, 12
_SEARCHED = ("item_reference", "heading", "site", "circuit_id", "cost_centre")


class LineGroup(NamedTuple):
    """Lines that stand together under one heading."""

    lines: list[Line]

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def amount(self) -> Decimal:
        return total(line.amount for line in self.lines)

    @property
    def period(self) -> str:
        first = min(line.first_day for line in self.lines)
        return formatting.span(first, max(line.last_day for line in self.lines))

    @property
    def details(self) -> str:
        """Where the service is, and what each side calls it besides its heading."""
        line, heading = self.lines[-1], str(self.first.heading)
        parts = (line.site, line.circuit_id, line.cost_centre)
        return " · ".join(part for part in parts if part and part not in heading)


def groups_of(lines: Iterable[Line], *, by_rate: bool = False) -> list[LineGroup]:
    runs = groupby(lines, lambda line: (line.item, by_rate and line.vat_rate))
    return [LineGroup(list(own)) for _key, own in runs]


class ChargeSum(NamedTuple):
    description: object
    lines: int
    amount: Decimal


def charges_of(document: Document) -> list[ChargeSum]:
    """The largest first. The small ones are one row."""
    rows = document.lines.order_by().values_list("description").annotate(Count("pk"), Sum("amount"))
    sums = sorted(map(ChargeSum._make, rows), key=lambda each: (-abs(each.amount), repr(each[0])))
    named, rest = sums[:CHARGES_NAMED], sums[CHARGES_NAMED:]
    if len(rest) < 2:
        return sums
    count, amount = sum(each.lines for each in rest), total(each.amount for each in rest)
    return [*named, ChargeSum(_("All other lines"), count, amount)]


def page_of_groups(document: Document, text: str, number: Any) -> tuple[Any, list[LineGroup]]:
    """A page of the groups in which each word is found."""
    found: QuerySet[Line] = document.lines.all()
    for word in text.replace("\0", "")[:200].split()[:10]:
        found = found.filter(Q(*((f"{n}__mentions", word) for n in _SEARCHED), _connector=Q.OR))
    # A fleet is one item, with lines for each of its cost centres.
    keys = found.values_list("item_reference", "cost_centre").annotate(first=Min("position"))
    page = Paginator(keys.order_by("first"), GROUPS_ON_A_PAGE).get_page(number)
    wanted = [Q(item_reference=item, cost_centre=centre) for item, centre, _first in page]
    lines = document.lines.filter(Q(*wanted, _connector=Q.OR)).select_related("price_list")
    return page, groups_of(lines if wanted else [])
