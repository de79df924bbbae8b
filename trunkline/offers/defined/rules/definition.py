"""A document made ready for calculating: its tables indexed, its hours and questions compiled."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from trunkline.core.calendars import Calendar, Region
from trunkline.core.errors import NotOffered
from trunkline.core.money import Exact, minor_digits, round_half_up
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.hours import read_hours
from trunkline.offers.defined.document.offer import OfferDocument, TablePart
from trunkline.offers.defined.formulas.tables import PriceTable, TableRow
from trunkline.offers.defined.rules.questions import Questionnaire

ALWAYS = "always"


@dataclass(frozen=True)
class _ClosingDays:
    """The document's, each as 12-24 or 2027-05-03, and those that admins have added since."""

    written: frozenset[str]
    added: Container[date]

    def __contains__(self, day: object) -> bool:
        text = str(day)
        return text in self.written or text[5:] in self.written or day in self.added


@dataclass(frozen=True, eq=False)
class Definition:
    """One version of a carrier's own offer."""

    document: OfferDocument

    @cached_property
    def region(self) -> Region:
        return self.region_with(frozenset())

    def region_with(self, closing_days: Container[date]) -> Region:
        document = self.document
        closed = _ClosingDays(frozenset(document.closed_on), closing_days)
        return Region(ZoneInfo(document.time_zone), document.country, closed, document.subdivision)

    @cached_property
    def tables(self) -> Mapping[str, PriceTable]:
        products = self.document.products.values()
        served = {question.served_by for each in products for question in each.questions.values()}
        return {
            key: replace(_table(key, part), lists_addresses=key in served)
            for key, part in self.document.tables.items()
        }

    @cached_property
    def questionnaires(self) -> Mapping[str, Questionnaire]:
        return {key: Questionnaire(key, part) for key, part in self.document.products.items()}

    def product_key(self, name: str) -> str:
        """From the product's own name, with or without the offer's key before it."""
        key = name.strip().lower().removeprefix(f"{self.document.key}.")
        if key not in self.document.products:
            message = _("{value} is not offered; the offer has {choices}")
            choices = ", ".join(self.document.products)
            raise NotOffered(message.format(value=name[:40], choices=choices), field="product")
        return key

    def calendar(self, hours: str, region: Region) -> Calendar:
        """That of some named `hours`."""
        if hours.lower() == ALWAYS:
            return Calendar(region)
        if hours.lower() not in self.document.hours:
            raise NotOffered(_("The offer has no hours named “%(name)s”.") % {"name": hours[:40]})
        return read_hours(self.document.hours[hours.lower()]).calendar(region)

    def working_days(self, region: Region) -> Calendar:
        return read_hours(self.document.working_days).calendar(region)

    def rounded(self, amount: Exact) -> Decimal:
        return round_half_up(amount, self._places)

    def tables_under(self, later: Iterable["Definition"]) -> Mapping[str, PriceTable]:
        """Its tables, but for those by which later versions reach running services."""
        tables = dict(self.tables)
        for version in later:
            reaching = (k for k, t in version.document.tables.items() if t.reaches_running_services)
            tables |= {key: version.tables[key] for key in reaching if key in tables}
        return tables

    @cached_property
    def _places(self) -> int:
        return minor_digits(self.document.currency)


def _table(key: str, part: TablePart) -> PriceTable:
    entries = [TableRow(number, cells) for number, cells in enumerate(part.rows)]
    title = Phrase.of(named(part.title, key))
    table = PriceTable(title, part.clause, part.keys, list(part.columns), entries, part.columns)
    if not part.across:
        return table
    count = len(part.keys)
    unfolded = [
        TableRow(number, (*cells[:count], column, cell))
        for number, cells in entries
        for column, cell in zip(part.columns, cells[count:], strict=False)
    ]
    return replace(table, keys=[*part.keys, part.across], columns=[key], entries=unfolded)
