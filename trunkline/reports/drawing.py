"""A breakdown as bars, for a template. Each bar has its value in writing, and is a link."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from trunkline.core import formatting
from trunkline.reports.measures import FigureValue, MeasureUnit
from trunkline.reports.selection import DIMENSIONS

BREAKDOWNS = {"month": _("Month"), **DIMENSIONS}
MOST_COLUMNS = 13


class ValueBar(NamedTuple):
    """`size` is from 0 to 100."""

    value: FigureValue
    size: int

    @property
    def rest(self) -> int:
        return 100 - self.size

    @property
    def is_negative(self) -> bool:
        return (self.value.value or 0) < 0

    @property
    def month(self) -> str:
        return formatting.short_month(self.value.selection.days.first)

    @property
    def short_text(self) -> str:
        value = self.value.value
        mark = "%" if self.value.measure.unit is MeasureUnit.PERCENT else ""
        return "" if value is None else formatting.compact_number(value) + mark


class BarGroup(NamedTuple):
    """The bars of one currency, on a scale of their own. Months stand upright if they fit."""

    currency: str
    bars: list[ValueBar]
    left_out: int
    is_upright: bool


def bars_of(values: list[FigureValue], by: str, most: int) -> Iterator[BarGroup]:
    for currency, group in groupby(values, lambda each: each.currency):
        own = list(group)
        shown = own if by == "month" else own[:most]
        is_share = own[0].measure.unit is MeasureUnit.PERCENT and not own[0].measure.of
        top = Decimal(100) if is_share else max(abs(each.value or Decimal(0)) for each in shown)
        bars = [
            ValueBar(each, max(int(100 * abs(each.value) / top), 1) if each.value else 0)
            for each in shown
        ]
        is_upright = by == "month" and 2 < len(bars) <= MOST_COLUMNS
        yield BarGroup(currency, bars, len(own) - len(shown), is_upright)
