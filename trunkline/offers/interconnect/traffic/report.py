"""The Miesięczny Raport, once, for its page, PDF, spreadsheet and endpoint."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from trunkline.billing.queries import first_invoiced_on
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.money import round_half_up
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.interconnect.choices import Period
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.rules.billing_dates import (
    BillingDates,
    BillingDatesInput,
    billing_dates,
)
from trunkline.spreadsheets.writing import Rows
from trunkline.web.charts import BLUE, GREY, ORANGE, RED, BarChart, Series

REPORT_TEMPLATE = "interconnect/print/traffic.html"
REPORT_TITLE = Phrase("Monthly traffic report")
_NONE = [0] * len(Period)


class Comparison(NamedTuple):
    """The provider's seconds beside the operator's, in T1, T2 and T3.

    `day` is None for the whole month. `lone_calls` are those that only one side has.
    """

    day: date | None
    ours: list[int]
    theirs: list[int] | None
    lone_calls: int = 0

    @property
    def differences(self) -> list[int] | None:
        return self.theirs and [
            their - our for our, their in zip(self.ours, self.theirs, strict=True)
        ]

    @property
    def differs(self) -> bool:
        return bool(self.lone_calls) or any(self.differences or ())


@dataclass(frozen=True)
class TrafficReport:
    month: TrafficMonth

    @cached_property
    def days(self) -> list[Comparison]:
        month = self.month
        theirs = month.declared_days if month.their_days is None else month.their_days
        return [
            Comparison(
                day,
                month.our_days.get(str(day), _NONE),
                None if theirs is None else theirs.get(str(day), _NONE),
                month.lone_by_day.get(str(day), 0),
            )
            for day in (month.first_day + n * DAY for n in range(month.span.days))
        ]

    @property
    def total(self) -> Comparison:
        ours, theirs = (
            [sum(column) for column in zip(*filter(None, side), strict=True)]
            for side in ([day.ours for day in self.days], [day.theirs for day in self.days])
        )
        lone_calls = sum(self.month.lone_by_day.values())
        return Comparison(None, ours, theirs or self.month.declared_totals, lone_calls)

    @property
    def erlangs(self) -> Decimal | None:
        return self.month.erlangs and round_half_up(self.month.erlangs)

    @cached_property
    def dates(self) -> BillingDates:
        month = self.month
        issued_on = first_invoiced_on([month.reference])
        request = BillingDatesInput(
            month=month.month, exchanged_on=month.exchanged_on, issued_on=issued_on
        )
        return billing_dates(request, tariff_of(price_list_for(month.agreement, month.span.last)))

    @property
    def charts(self) -> list[BarChart]:
        labels = [str(number) for number in range(1, len(self.days) + 1)]
        minutes = [
            Series(period.name, colour, [Decimal(day.ours[place]) / 60 for day in self.days])
            for place, (period, colour) in enumerate(zip(Period, (BLUE, ORANGE, GREY), strict=True))
        ]
        charts = [BarChart(_("Minutes by day"), labels, minutes)]
        if any(any(day.differences or ()) for day in self.days):
            gaps = [sum(map(abs, day.differences or ())) for day in self.days]
            charts.append(
                BarChart(
                    _("Seconds that differ, by day"), labels, [Series(_("Either way"), RED, gaps)]
                )
            )
        return charts

    def sheets(self) -> dict[str, Rows]:
        names = [period.name for period in Period]
        lines = [
            [line.period.label, line.seconds, line.price, line.figure.amount]
            for line in self.month.lines
        ]
        sides = (_("Provider"), _("Operator"), _("Difference"))
        days = [
            [row.day or _("Total"), *row.ours, *(row.theirs or ()), *(row.differences or ())]
            for row in (*self.days, self.total)
        ]
        return {
            str(_("Summary")): [
                [_("Tariff period"), _("Seconds"), _("Per minute"), _("Amount")],
                *lines,
                [_("Total"), None, None, self.month.amount],
            ],
            str(_("By day")): [
                [_("Day"), *(f"{side} {name} (s)" for side in sides for name in names)],
                *days,
            ],
        }
