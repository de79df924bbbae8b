"""A project as a spreadsheet. Its first columns can be read in again as a list of sites."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects.columns import NAME, REFERENCE, SiteColumns
from trunkline.orders.projects.models import Project
from trunkline.orders.projects.queries import problems_of, rows_of
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.writing import xlsx_download


def exported(project: Project) -> HttpResponseBase:
    return xlsx_download(project.reference, {_("Sites"): _rows(project)})


def template_for(product: Orderable) -> HttpResponseBase:
    headings = [column.name for column in SiteColumns(product).columns]
    return xlsx_download("sites", {_("Sites"): [headings]})


def _rows(project: Project) -> Iterator[list[object]]:
    layout, rows = SiteColumns(project.product), list(rows_of(project).defer("bases"))
    used = {path for row in rows for path in row.all_answers}
    columns = [each for each in layout.columns if layout.paths.get(each.name) in used]
    amounts = {"one_off": _("One-off"), "monthly": _("Monthly"), "value": _("Over the term")}
    yield [
        layout.common.get(NAME, NAME),
        layout.common.get(REFERENCE, REFERENCE),
        *(column.name for column in columns),
        *(
            ", ".join(filter(None, [heading, project.currency, term and formatting.months(term)]))
            for term in project.terms
            for heading in amounts.values()
        ),
        *(_("Lead time"), _("Status"), _("Reason"), _("Order")),
    ]
    for row in rows:
        answers, order = row.all_answers, None if row.is_free else row.order
        yield [
            *(row.name, row.customer_reference),
            *(_cell(column, answers.get(layout.paths[column.name])) for column in columns),
            *(
                getattr(row.prices.get(term), name, None)
                for term in project.terms
                for name in amounts
            ),
            row.lead_time,
            (order or row).get_status_display(),
            " ".join([*problems_of(row), *(guess["label"] + "?" for guess in row.guesses)]),
            order,
        ]


def _cell(column: FileColumn, answer: Any) -> object:
    """A number stays one, so that no reader must guess its decimal mark."""
    if isinstance(answer, bool):
        return _("yes") if answer else _("no")
    if isinstance(column.reader, NumberCell) and isinstance(answer, str):
        with suppress(ArithmeticError):
            return number if (number := Decimal(answer)).is_finite() else answer
    return answer
