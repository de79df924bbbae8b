"""Rows as CSV and xlsx downloads. What users typed stays text and never becomes a formula.

Neither holds its rows in memory: a CSV is sent as it is read, and a workbook goes by the disk.
"""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from typing import IO, Any

import xlsxwriter
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone, translation
from django.utils.http import content_disposition_header

Rows = Iterable[Sequence[object]]

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ROWS_OF_A_SHEET = 2**20
_ROWS_AT_A_TIME = 500
# Where the separator is a semicolon, a spreadsheet starts a cell after one, whatever the quotes.
_FORMULA_START = re.compile(r"^(?=\s*[=+@＝＋－＠-]|[\t\r])|(?<=[;\t\r\n])(?=[=+@-])")


def csv_download(name: str, rows: Rows) -> StreamingHttpResponse:
    return streamed_download(f"{name}.csv", csv_chunks(rows), "text/csv; charset=utf-8")


def csv_chunks(rows: Rows) -> Iterator[bytes]:
    # The byte-order mark tells Excel that the file is UTF-8.
    encoding, left = "utf-8-sig", iter(rows)
    while batch := list(islice(left, _ROWS_AT_A_TIME)):
        text = io.StringIO()
        csv.writer(text).writerows([_csv_cell(value) for value in row] for row in batch)
        yield text.getvalue().encode(encoding)
        encoding = "utf-8"


def streamed_download(filename: str, chunks: Iterator[bytes], kind: str) -> StreamingHttpResponse:
    """The chunks are made after the view has returned, but in its language and time zone."""
    language, zone = translation.get_language(), timezone.get_current_timezone()

    def next_chunk() -> bytes | None:
        with translation.override(language), timezone.override(zone):
            return next(chunks, None)

    headers = {"Content-Disposition": content_disposition_header(True, filename)}
    return StreamingHttpResponse(iter(next_chunk, None), content_type=kind, headers=headers)


def xlsx_download(name: str, sheets: Mapping[str, Rows]) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    _write_workbook(file, sheets)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx", content_type=XLSX)


def xlsx_of(sheets: Mapping[str, Rows]) -> bytes:
    content = io.BytesIO()
    _write_workbook(content, sheets)
    return content.getvalue()


def sheet_name(title: object, number: int = 1) -> str:
    """As much of a title as a workbook allows."""
    name = re.sub(r"[\[\]:*?/\\]", " ", str(title))
    return name[:31].strip("' ") if number == 1 else f"{name[:25]} ({number})"


def _write_workbook(file: IO[bytes], sheets: Mapping[str, Rows]) -> None:
    """The first row of each sheet is its header. What a sheet cannot hold goes on in the next."""
    options = {"constant_memory": True, "remove_timezone": True, "use_zip64": True}
    with xlsxwriter.Workbook(file, options) as book:
        bold = book.add_format({"bold": True})
        formats = {
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            Decimal: book.add_format({"num_format": "#,##0.00####"}),
        }
        for title, rows in sheets.items():
            for number, part in zip(count(1), _in_sheets(iter(rows))):
                _write_sheet(book.add_worksheet(sheet_name(title, number)), part, bold, formats)


def _in_sheets(rows: Iterator[Sequence[object]]) -> Iterator[Rows]:
    header = list(islice(rows, 1))
    yield chain(header, islice(rows, ROWS_OF_A_SHEET - 1))
    for first in rows:
        yield chain(header, [first], islice(rows, ROWS_OF_A_SHEET - 2))


def _write_sheet(sheet: Any, rows: Rows, bold: object, formats: Mapping[type, object]) -> None:
    sheet.set_column(0, 30, 22)
    sheet.freeze_panes(1, 0)
    for y, row in enumerate(rows):
        for x, value in enumerate(row):
            if isinstance(value, date | Decimal | int):
                sheet.write(y, x, value, formats.get(type(value)))
            elif value is not None:
                sheet.write_string(y, x, _inert(str(value)), bold if y == 0 else None)


def _inert(text: str) -> str:
    """XlsxWriter takes text within <r> and </r> for markup of its own."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _csv_cell(value: object) -> object:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if value is None or isinstance(value, date | int):
        return value
    return _FORMULA_START.sub("'", str(value))
