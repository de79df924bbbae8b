"""A figure's definition, and its values for a selection."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.offers import OFFERS
from trunkline.accounts.roles import Permission
from trunkline.core import formatting
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import round_half_up, smallest_unit
from trunkline.core.periods import Span
from trunkline.orders.products.lists import product_name
from trunkline.reports.facts import Facts, FactSum
from trunkline.reports.selection import NONE, Selection
from trunkline.web.addresses import address

_unit_of = cache(smallest_unit)


class MeasureUnit(StrEnum):
    """Amounts are added up, in each currency apart. The other two are means over the rows."""

    MONEY = "money"
    PERCENT = "percent"
    DAYS = "days"


@dataclass(frozen=True, eq=False)
class Measure:
    """A figure with its definition.

    `source` gives its rows for a selection and the dimensions that are needed. One that is a share
    `of` another divides by that. One with a `course` is a level, not a flow: for its months, that
    gives rows which each hold from their `day` `until` another. `choices` word a dimension's keys,
    in their order.
    """

    key: str
    title: StrOrPromise
    definition: StrOrPromise
    unit: MeasureUnit
    source: Callable[[Selection, Collection[str]], Facts]
    by: tuple[str, ...] = ("month", "offer", "product", "customer")
    permission: str = Permission.OVERSEE
    of: "Measure | None" = None
    course: Callable[[Selection], Facts] | None = None
    choices: Mapping[str, StrOrPromise] | None = None

    @property
    def has_amounts(self) -> bool:
        return self.unit is MeasureUnit.MONEY or self.of is not None

    def facts(self, selection: Selection, *needed: str) -> Facts:
        # All revenue is the base of a share, whichever cause is asked for.
        only = {n: v for n, v in selection.only.items() if n != "cause" or n in self.by}
        return self.source(selection, {*only, *needed}).narrowed(only)

    def url(self, selection: Selection) -> str:
        return f"{address('figure', self.key)}?{selection.query}"


class FigureValue(NamedTuple):
    """One value of a measure, and the `selection` whose rows it comes from."""

    measure: Measure
    selection: Selection
    currency: str
    value: Decimal | None
    rows: int
    key: str = ""
    label: str = ""

    @property
    def text(self) -> str:
        if self.value is None:
            return "—"
        if self.measure.unit is MeasureUnit.MONEY:
            return formatting.money(self.value, self.currency)
        if self.measure.unit is MeasureUnit.PERCENT:
            return f"{formatting.number(self.value)}%"
        return formatting.mean_days(self.value)

    @property
    def url(self) -> str:
        return self.measure.url(self.selection)


class MeasureReader:
    """Works out the values of measures for one selection. `tallies` is all that it has read."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.tallies: dict[tuple[str, str], list[FactSum]] = {}
        self._sums = cache(self._added_up)

    def total(self, measure: Measure) -> list[FigureValue]:
        """One for each currency that has rows."""
        return self.breakdown(measure, "")

    def breakdown(self, measure: Measure, by: str) -> list[FigureValue]:
        """By currency, and then in the order of time, of the measure's choices, or of size."""
        sums = self._sums(measure, by)
        values = [self._value(measure, by, *group, *sums[group]) for group in sums]
        order = list(measure.choices or ())

        def place(each: FigureValue) -> Any:
            if by == "month":
                return each.key
            return (
                order.index(each.key) if each.key in order else -1,
                -(each.value or 0),
                each.label,
            )

        return sorted(values, key=lambda each: (each.currency, place(each)))

    def _value(
        self, measure: Measure, by: str, currency: str, keys: tuple[str, ...], whole: int, rows: int
    ) -> FigureValue:
        value: Decimal | None
        if measure.of:
            base_by = by if by in measure.of.by else ""
            bases = self._sums(measure.of, base_by)
            base, _rows = bases.get((currency, keys if base_by else ()), (0, 0))
            value = round_half_up(Fraction(100 * whole, base), 2) if base > 0 else None
        elif measure.unit is MeasureUnit.MONEY:
            value = Decimal(whole).scaleb(-AnyMoneyField.places).quantize(_unit_of(currency))
        else:
            factor = 100 if measure.unit is MeasureUnit.PERCENT else 1
            value = round_half_up(Fraction(factor * whole, rows), 1) if rows else None
        selection = self.selection.with_only(currency=currency) if currency else self.selection
        if not by:
            return FigureValue(measure, selection, currency, value, rows)
        key = keys[0]
        if by == "month":
            month = Span.period_of(date.fromisoformat(f"{key}-01"))
            selection = replace(selection, days=month.overlap(selection.days))
            label = formatting.month(month.first)
        else:
            selection, label = selection.with_only(**{by: key}), worded(measure, by, keys[-1])
        return FigureValue(measure, selection, currency, value, rows, key, label)

    def _added_up(self, measure: Measure, by: str) -> dict[tuple[str, tuple[str, ...]], list[int]]:
        """The sum and the number of rows, by currency and keys."""
        sums: dict[tuple[str, tuple[str, ...]], list[int]] = defaultdict(lambda: [0, 0])
        days = self.selection.days
        months = {f"{each.first:%Y-%m}": str(each.overlap(days).last) for each in days.months()}
        for tally in self._tally(measure, by):
            currency = OFFERS[tally.offer].currency if measure.has_amounts else ""
            for keys in _groups_of(tally, by, months, is_level=measure.course is not None):
                sums[currency, keys][0] += tally.sum
                sums[currency, keys][1] += tally.rows
        for currency in {currency for currency, _keys in sums} if by == "month" else ():
            for month in months:
                sums.setdefault((currency, (month,)), [0, 0])
        return dict(sums)

    def _tally(self, measure: Measure, by: str) -> list[FactSum]:
        if by in ("", "offer"):
            # Each tally is by offer, so any that was read will do.
            for (key, other), tallies in self.tallies.items():
                if key == measure.key and not (other == "month" and measure.course):
                    return tallies
        if (measure.key, by) not in self.tallies:
            self.tallies[measure.key, by] = self._read(measure, by)
        return self.tallies[measure.key, by]

    def _read(self, measure: Measure, by: str) -> list[FactSum]:
        if by == "month" and measure.course:
            course = measure.course(self.selection).narrowed(self.selection.only)
            return course.tally("day", "until")
        columns = {"": (), "offer": (), "month": ("day",), "customer": (by, "customer_name")}
        return measure.facts(self.selection, by).tally(*columns.get(by, (by,)))


def _groups_of(
    tally: FactSum, by: str, last_days: dict[str, str], *, is_level: bool
) -> Iterable[tuple[str, ...]]:
    """Days are compared as texts, which is how SQLite gives some of them."""
    if by in ("", "offer"):
        return [(tally.offer,) if by else ()]
    if by != "month":
        return [tuple(str(key or NONE) for key in tally.keys)]
    if not is_level:
        return [(str(tally.keys[0])[:7],)]
    first, last = (str(key or date.max) for key in tally.keys)
    return [(month,) for month, day in last_days.items() if first <= day <= last]


def worded(measure: Measure, dimension: str, key: str) -> str:
    if key in ("", NONE):
        return _("Not stated")
    if dimension == "offer":
        return str(OFFERS[key].name)
    if dimension == "product":
        return product_name(key)
    is_chosen = dimension in ("cause", "movement", "age")
    return str((measure.choices or {}).get(key, key)) if is_chosen else key
