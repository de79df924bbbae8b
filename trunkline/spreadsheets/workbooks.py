"""The sheets of an xlsx, xls or ods file, as rows of text."""

import re
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import IO, NamedTuple

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.far_rows import without_gaps

MAX_UNPACKED_MEGABYTES = 100
MAX_CELLS = 20_000_000
_LONGEST_GAP = 10_000
_WIDEST_TABLE = 1_000
_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XLSX_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,12})["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)([\s/][^<>]*)?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d{1,12})""")

NumberedRows = Iterable[tuple[int, Sequence[str]]]


class Sheet(NamedTuple):
    name: str
    rows: NumberedRows


class StoredNumber(str):
    """What a workbook holds as a number, so that its point is surely a decimal one."""


def is_workbook(start: bytes) -> bool:
    return start.startswith(_STARTS)


def sheets_of(file: IO[bytes], most_megabytes: int = MAX_UNPACKED_MEGABYTES) -> Iterator[Sheet]:
    """Hidden sheets are left out."""
    try:
        lines: Sequence[int] = range(1, 2**31)
        if zipfile.is_zipfile(file):
            archive = zipfile.ZipFile(file)
            used = sorted(_rows_used(archive, most_megabytes))
            if _has_gaps(used):
                file, lines = without_gaps(archive, used), used
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        for each in book.sheets_metadata:
            if each.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(each.name)
                rows = zip(lines, sheet.iter_rows() if sheet.height else (), strict=False)
                yield Sheet(each.name, ((line, list(map(_as_text, row))) for line, row in rows))
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InvalidInput(_("This workbook is damaged or has a password."), field="file") from None


def _rows_used(archive: zipfile.ZipFile, most_megabytes: int) -> set[int]:
    """The numbers of an xlsx file's filled rows. Refuses a workbook that is too large."""
    if sum(part.file_size for part in archive.infolist()) > most_megabytes * 2**20:
        message = _("Unpacked, the file is larger than %(limit)s MB.")
        raise InvalidInput(message % {"limit": most_megabytes}, field="file")
    # A sheet is held as a full rectangle, so one far-off cell in a tiny file could fill the memory.
    cells, widths, used = 0, [], set[int]()
    for part in archive.infolist():
        with archive.open(part) as packed:
            content = packed.read(part.file_size)
        if part.filename == "content.xml":
            cells += _ods_cells(content)
            continue
        width, rows = _xlsx_span(content)
        widths.append((width, max(rows, default=0)))
        used |= rows
    most_rows = len(used) if _has_gaps(used) else max(used, default=0)
    for width, height in widths:
        cells += width * (min(height, most_rows) if width <= _WIDEST_TABLE else height)
    if cells > MAX_CELLS:
        message = _(
            "The sheets span more than %(limit)s cells. Delete what stands far from the table."
        )
        raise InvalidInput(message % {"limit": MAX_CELLS}, field="file")
    return used


def _has_gaps(used: Collection[int]) -> bool:
    return max(used, default=0) > 2 * len(used) + _LONGEST_GAP


def _xlsx_span(xml: bytes) -> tuple[int, set[int]]:
    """A sheet's width, and the numbers of its filled rows."""
    columns, rows = set[bytes](), set[int]()
    for cell in _XLSX_CELL.finditer(xml):
        columns.add(cell[1])
        rows.add(int(cell[2]))
    width = 0
    for letter in max(columns, key=lambda name: (len(name), name), default=b"").upper()[:9]:
        width = 26 * width + letter - ord("A") + 1
    return width, rows


def _ods_cells(xml: bytes) -> int:
    cells = width = height = row = column = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        count = int(repeats[1]) if (repeats := _ODS_REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            cells, width, height, row = cells + width * height, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or not attributes.endswith(b"/"):
                width, height = max(width, column), row
    return cells + width * height


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta):
        cell = cell.total_seconds()
    if type(cell) is date:
        # A workbook does not tell a day from its midnight.
        return f"{cell} 00:00:00"
    if type(cell) is int or (type(cell) is float and cell.is_integer()):
        return StoredNumber(int(cell))
    if type(cell) is float:
        # The 15 digits that a spreadsheet shows, without the binary dust of its formulas.
        return StoredNumber(f"{Decimal(f'{cell:.15g}'):f}")
    return str(cell)
