"""An importer's template, and an import's problems."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import xlsxwriter
from django.http import FileResponse, StreamingHttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django_stubs_ext import StrOrPromise
from xlsxwriter.utility import xl_range_abs

from trunkline.imports.importers import Importer
from trunkline.imports.models import Import
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DayCell
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.tables import MAX_ROWS
from trunkline.spreadsheets.writing import XLSX, csv_download, sheet_name

_MENUS = "_menus"
_Sheets = Mapping[StrOrPromise, Sequence[FileColumn]]


def problems_download(job: Import) -> StreamingHttpResponse:
    header = [_("Sheet"), pgettext("row", "Line"), _("Column"), _("Value"), _("Problem")]
    return csv_download(f"import-{job.pk}-problems", [header, *job.problems])


def template_download(importer: Importer) -> FileResponse:
    content, name = BytesIO(_workbook(importer, importer.shown_sheets)), f"{importer.key}.xlsx"
    return FileResponse(content, as_attachment=True, filename=name, content_type=XLSX)


def template_of(importer: Importer) -> bytes:
    """For every offer, so it needs no database."""
    return _workbook(importer, importer.sheets)


def _workbook(importer: Importer, sheets: _Sheets) -> bytes:
    """Headers with menus below them. Examples stand on a sheet apart, so none is imported."""
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        menus: list[list[str]] = []
        for title, columns in sheets.items():
            _write_headers(book, book.add_worksheet(sheet_name(title)), columns, menus)
        _write_help(book, importer, sheets)
        hidden = book.add_worksheet(_MENUS)
        hidden.hide()
        for x, choices in enumerate(menus):
            hidden.write_column(0, x, choices)
    return content.getvalue()


def _write_headers(
    book: Any, sheet: Any, columns: Sequence[FileColumn], menus: list[list[str]]
) -> None:
    sheet.freeze_panes(1, 0)
    for x, column in enumerate(columns):
        # A column of text keeps the leading zeros and the last digits of a code.
        shape = {DayCell: "yyyy-mm-dd", NumberCell: "General"}
        cells = next((shape[kind] for kind in shape if isinstance(column.reader, kind)), "@")
        sheet.set_column(
            x, x, max(len(column.name) + 3, 14), book.add_format({"num_format": cells})
        )
        shade = "#ffe8b3" if column.is_marked else "#e9ecef"
        sheet.write_string(0, x, column.name, book.add_format({"bold": True, "bg_color": shade}))
        if choices := column.reader.choices:
            source = f"={_MENUS}!{xl_range_abs(0, len(menus), len(choices) - 1, len(menus))}"
            menu = {"validate": "list", "source": source, "show_error": False}
            sheet.data_validation(1, x, MAX_ROWS, x, menu)
            menus.append(choices)


def _write_help(book: Any, importer: Importer, sheets: _Sheets) -> None:
    sheet = book.add_worksheet(sheet_name(_("Help")))
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
    for x, width in enumerate((22, 10, 60, 26, 50)):
        sheet.set_column(x, x, width, wrapped)
    y = 0
    for title, columns in sheets.items():
        header = [
            str(title),
            pgettext("column", "Required"),
            _("What it holds"),
            _("Example"),
            _("Also known as"),
        ]
        sheet.write_row(y, 0, header, bold)
        for column in columns:
            y += 1
            holds = " ".join([str(column.help), "; ".join(column.reader.choices)]).strip()
            needed, others = _("Yes") if column.is_marked else "", ", ".join(column.headers)
            sheet.write_row(y, 0, [column.name, needed, holds, str(column.example), others])
        y += 2
