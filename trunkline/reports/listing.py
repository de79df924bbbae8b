"""A figure's rows and breakdowns as tables, for its page, its endpoint and their exports."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from trunkline.accounts.offers import OFFERS
from trunkline.core import formatting
from trunkline.core.money import rounded
from trunkline.reports.drawing import BREAKDOWNS
from trunkline.reports.facts import Facts
from trunkline.reports.measures import FigureValue, Measure, MeasureUnit, worded
from trunkline.reports.selection import DIMENSIONS, Selection
from trunkline.web.addresses import address
from trunkline.web.tables import ROWS_AT_A_TIME


class FactRow(NamedTuple):
    """One row behind a figure. A share's row has the `value` 1 if it counts, and 0 if not."""

    reference: str
    url: str
    about: str
    day: Any
    groups: dict[str, str]
    value: Decimal | int
    currency: str
    text: str


class FactList:
    """The rows behind a figure, in the reader's words."""

    def __init__(self, measure: Measure, selection: Selection) -> None:
        self.measure, self.facts = measure, measure.facts(selection)
        hidden = {"currency", "customer"} if selection.user.customer_id else {"currency"}
        self.groups = [name for name in DIMENSIONS if self.facts.has(name) and name not in hidden]
        self.rows = self.facts.listed()

    def worded(self, rows: Iterable[dict[str, Any]]) -> Iterator[FactRow]:
        is_money = self.measure.has_amounts
        for row in rows:
            value, reference = row["the_value"], row["the_reference"]
            currency = OFFERS[row["the_offer"]].currency if is_money else ""
            named = row | {"the_customer": row["the_customer_name"]}
            yield FactRow(
                reference,
                _url_of(self.facts, reference),
                " · ".join(str(row[name]) for name in ("the_item", "the_about") if row.get(name)),
                row.get("the_day"),
                {name: worded(self.measure, name, named[f"the_{name}"]) for name in self.groups},
                rounded(value, currency) if is_money else value,
                currency,
                formatting.money(value, currency) if is_money else self._text_of(value),
            )

    def _text_of(self, value: int) -> str:
        if self.measure.unit is MeasureUnit.DAYS:
            return formatting.days(value)
        return _("yes") if value else _("no")

    def exported(self) -> Iterator[Sequence[object]]:
        groups = (DIMENSIONS[name] for name in self.groups)
        yield [_("Reference"), _("About"), _("Date"), *groups, self.value_heading, _("Currency")]
        for row in self.worded(self.rows.iterator(ROWS_AT_A_TIME)):
            yield [row.reference, row.about, row.day, *row.groups.values(), row.value, row.currency]

    @property
    def value_heading(self) -> str:
        return _("Amount") if self.measure.has_amounts else str(self.measure.title)


def _url_of(facts: Facts, reference: str) -> str:
    """Search finds the page of a reference whose kind is not known."""
    return address(facts.page, reference) if facts.page else f"{address('search')}?q={reference}"


def table_of(parts: Iterable[tuple[str, list[FigureValue]]]) -> Iterator[Sequence[object]]:
    """For a spreadsheet: values, each part with what it is broken down by."""
    what = _("Indicator"), _("Breakdown"), _("For"), _("From"), _("To")
    yield [*what, _("Value"), _("Unit"), _("Rows"), _("Definition")]
    units = {MeasureUnit.PERCENT: "%", MeasureUnit.DAYS: _("Days")}
    for by, values in parts:
        for each in values:
            measure, days = each.measure, each.selection.days
            unit = " ".join(filter(None, [units.get(measure.unit), each.currency]))
            about = measure.title, BREAKDOWNS.get(by, ""), each.label, days.first, days.last
            yield [*about, each.value, unit, each.rows, measure.definition]
