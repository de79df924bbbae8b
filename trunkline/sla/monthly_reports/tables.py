"""The report's tables, once, for its page, PDF and spreadsheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.activity.models import Subject
from trunkline.core import formatting
from trunkline.sla.monthly_reports.queries import ServiceLevelReport


@dataclass(frozen=True)
class ReportTable:
    """Each row is a subject, and then its values."""

    title: StrOrPromise
    header: list[StrOrPromise]
    rows: list[tuple[Subject, list[Any]]]
    empty_text: StrOrPromise

    def columns(self) -> list[tuple[StrOrPromise, bool]]:
        """Each heading, and whether figures stand under it."""
        _subject, cells = next(self.shown_rows())
        return list(
            zip(self.header, [False, *(is_figure for _text, is_figure in cells)], strict=True)
        )

    def shown_rows(self) -> Iterator[tuple[Subject, list[tuple[str, bool]]]]:
        for subject, values in self.rows:
            yield (
                subject,
                [(_shown(value), isinstance(value, Decimal | int | timedelta)) for value in values],
            )

    def plain_rows(self) -> Iterator[list[object]]:
        """Durations are in minutes, so that they can be added up."""
        sample = self.rows[0][1] if self.rows else []
        timed = {index + 1 for index, value in enumerate(sample) if isinstance(value, timedelta)}
        yield [
            f"{name} (min)" if index in timed else name for index, name in enumerate(self.header)
        ]
        for subject, values in self.rows:
            minutes = (
                formatting.whole_minutes(v) if isinstance(v, timedelta) else v for v in values
            )
            yield [subject.reference, *minutes]


def _shown(value: object) -> str:
    match value:
        case datetime():
            return formatting.moment(value)
        case date():
            return formatting.day(value)
        case timedelta():
            return formatting.duration(value)
        case Decimal() | int():
            return formatting.number(value)
    return str(value)


def sheets(report: ServiceLevelReport) -> list[ReportTable]:
    month, currency = report.month, report.agreement.offer.currency
    return [
        ReportTable(
            _("Deliveries"),
            [_("Order"), _("What"), _("Due"), _("Delivered"), month.days_late_label],
            [
                (d.order, [d.order.label, d.order.due_on, d.order.delivered_on, d.days_late])
                for d in month.deliveries
            ],
            _("Nothing was delivered in this month."),
        ),
        ReportTable(
            _("Repairs"),
            [_("Ticket"), _("What"), _("Reported"), _("Cause"), _("Repair time"), _("Late by")],
            [
                (
                    t,
                    [
                        t.label,
                        t.local(t.reported_at),
                        t.cause.label if t.cause else "",
                        t.counted,
                        t.late,
                    ],
                )
                for t in month.tickets
            ],
            _("No fault was restored in this month."),
        ),
        ReportTable(
            _("Availability so far"),
            [
                _("Service"),
                _("What"),
                _("Measured from"),
                _("Downtime"),
                _("Availability (%)"),
                _("Guaranteed (%)"),
            ],
            [
                (
                    year.service,
                    [
                        year.service.label,
                        year.observed.first,
                        figures.downtime,
                        figures.percent,
                        figures.guaranteed,
                    ],
                )
                for year, figures in ((s.year, s.availability) for s in report.standings)
            ],
            _("No service has had downtime in the period that is measured."),
        ),
        ReportTable(
            _("Penalties"),
            [_("Penalty"), _("For"), _("Status"), f"{_('Amount')} ({currency})"],
            [(p, [p.label, p.get_status_display(), p.amount]) for p in month.penalties],
            _("No penalty arose in this month."),
        ),
    ]
