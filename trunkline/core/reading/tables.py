"""Finding a table's header and rows in a file."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import IO, NamedTuple

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook

from trunkline.core.errors import InvalidInput
from trunkline.core.reading.encodings import decoded

MAX_MEGABYTES = 10
MAX_UNPACKED_MEGABYTES = 100
MAX_ROWS = 20_000
HEADER_WITHIN = 30
SEPARATORS = ",;\t|"
_NOISE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\ufeff]")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

# The headers that each column may have, besides its own name.
Headers = Mapping[str, Sequence[str]]
NumberedRows = Iterable[tuple[int, Sequence[str]]]


class Row(NamedTuple):
    line: int
    cells: dict[str, str]


def plain(text: str) -> str:
    """Without case, accents, spaces or punctuation, for comparing what people type."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.lower().replace("ł", "l")))


def is_workbook(start: bytes) -> bool:
    return start.startswith(_WORKBOOK_STARTS)


def read_table(
    file: IO[bytes], headers: Headers, required: Collection[str], language: str
) -> list[Row]:
    """The rows below the first header that has the required columns. Blank ones are left out."""
    content = file.read(MAX_MEGABYTES * 2**20 + 1)
    if len(content) > MAX_MEGABYTES * 2**20:
        raise _refusal(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    readings = (
        sheets_of(io.BytesIO(content))
        if is_workbook(content)
        else _separated(decoded(content, language))
    )
    missing = set(required)
    for reading in readings:
        rows = iter(reading)
        for _line, cells in islice(rows, HEADER_WITHIN):
            places = places_in(cells, headers)
            if set(required) <= set(places):
                return _rows_below(rows, places, cells)
            missing = min(missing, set(required) - set(places), key=len)
    message = _("No header row names these columns: %(columns)s.")
    raise _refusal(message % {"columns": ", ".join(name for name in headers if name in missing)})


def places_in(cells: Sequence[str], headers: Headers) -> dict[str, list[int]]:
    names = {plain(header): name for name, others in headers.items() for header in (name, *others)}
    places: dict[str, list[int]] = {}
    for place, cell in enumerate(cells):
        if name := names.get(plain(cell)):
            places.setdefault(name, []).append(place)
    return places


def sheets_of(
    file: IO[bytes], most_megabytes: int = MAX_UNPACKED_MEGABYTES
) -> Iterator[NumberedRows]:
    try:
        if (
            zipfile.is_zipfile(file)
            and sum(part.file_size for part in zipfile.ZipFile(file).infolist())
            > most_megabytes * 2**20
        ):
            raise _refusal(
                _("Unpacked, the file is larger than %(limit)s MB.") % {"limit": most_megabytes}
            )
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            rows = sheet.iter_rows() if sheet.height else ()
            yield ((line, [_as_text(cell) for cell in row]) for line, row in enumerate(rows, 1))
    except (CalamineError, zipfile.BadZipFile):
        raise _refusal(_("This workbook is damaged or has a password.")) from None


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta):
        cell = cell.total_seconds()
    if type(cell) is date:
        # A workbook does not tell a day from its midnight.
        return f"{cell} 00:00:00"
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _separated(text: str) -> Iterator[NumberedRows]:
    return (_split(text, separator) for separator in SEPARATORS)


def _split(text: str, separator: str) -> Iterator[tuple[int, Sequence[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error:
        raise _refusal(
            _("Line %(line)s cannot be read as CSV.") % {"line": reader.line_num}
        ) from None


def _rows_below(
    rows: NumberedRows, places: dict[str, list[int]], header: Sequence[str]
) -> list[Row]:
    if twice := [name for name, found in places.items() if len(found) > 1]:
        raise _refusal(_("Two columns stand for “%(column)s”.") % {"column": twice[0]})
    table: list[Row] = []
    for line, raw in rows:
        cells = [
            unicodedata.normalize("NFC", " ".join(_NOISE.sub("", cell).split())) for cell in raw
        ]
        if not any(cells) or raw == header:
            continue
        if any(cells[len(header) :]):
            message = _("Line %(line)s has more cells than the header. Is a separator not quoted?")
            raise _refusal(message % {"line": line})
        if len(table) == MAX_ROWS:
            raise _refusal(_("The file has more than %(limit)s rows.") % {"limit": MAX_ROWS})
        cells += [""] * len(header)
        table.append(Row(line, {name: cells[place] for name, (place,) in places.items()}))
    return table


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
