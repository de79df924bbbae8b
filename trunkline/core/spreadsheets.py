"""Rows as CSV and xlsx downloads. What users typed stays text and never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header

Rows = Iterable[Sequence[object]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def csv_download(name: str, rows: Rows) -> HttpResponse:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in rows)
    # The byte-order mark tells Excel that the file is UTF-8.
    return _download(f"{name}.csv", text.getvalue().encode("utf-8-sig"), "text/csv; charset=utf-8")


def xlsx_download(name: str, sheets: Mapping[str, Rows]) -> HttpResponse:
    return _download(f"{name}.xlsx", xlsx_of(sheets), _XLSX)


def xlsx_of(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its header."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True, "remove_timezone": True}) as book:
        bold = book.add_format({"bold": True})
        formats = {
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            Decimal: book.add_format({"num_format": "#,##0.00####"}),
        }
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title[:31])
            sheet.set_column(0, 30, 22)
            sheet.freeze_panes(1, 0)
            for y, row in enumerate(rows):
                for x, value in enumerate(row):
                    if isinstance(value, date | Decimal | int):
                        sheet.write(y, x, value, formats.get(type(value)))
                    elif value is not None:
                        sheet.write_string(y, x, str(value), bold if y == 0 else None)
    return content.getvalue()


def _csv_cell(value: object) -> object:
    if value is None or isinstance(value, date | Decimal | int):
        return value
    text = str(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _download(filename: str, content: bytes, kind: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, filename)}
    return HttpResponse(content, content_type=kind, headers=headers)
