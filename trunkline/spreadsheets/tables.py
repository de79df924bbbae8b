"""Finding a table's header and rows in a file."""

import csv
import hashlib
import io
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import IO, NamedTuple

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.encodings import decoded
from trunkline.spreadsheets.workbooks import (
    NumberedRows,
    Sheet,
    StoredNumber,
    is_workbook,
    sheets_of,
)

MAX_MEGABYTES = 10
MAX_ROWS = 20_000
HEADER_WITHIN = 30
SEPARATORS = ",;\t|"
_NOISE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
# How text is kept from becoming a formula or a number.
_GUARDED = re.compile(r"""'([=+@-].*)|="(.*)\"""")
_REMARK = re.compile(r"\s*[(\[].*[)\]]\W*$")
_TOTAL = re.compile(
    r"(grand |sub|sous.)?(totale?|totali|totaux|razem|suma|ogółem)"
    r"( (generale|général|complessivo))?\W*",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[\d\W]*(EUR|PLN|zł|GBP|CHF|USD|JPY|KWD)?")

# The headers that each column may have, besides its own name.
Headers = Mapping[str, Sequence[str]]


class Row(NamedTuple):
    line: int
    cells: dict[str, str]


class TextTable(NamedTuple):
    """A file's rows as text, under the header that was found.

    `headings` are the file's own, by column. `unknown` ones stand above something.
    """

    sheet: str
    headings: dict[str, str]
    rows: list[Row]
    unknown: list[str]


class Found(list[TextTable]):
    """The tables that were found in a file.

    `unread` are a workbook's sheets that have half of the required columns, but not all.
    """

    def __init__(self) -> None:
        super().__init__()
        self.unread: list[str] = []


def plain(text: str) -> str:
    """Without case, accents, spaces or punctuation, for comparing what people type."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.lower().replace("ł", "l")))


def read_table(
    file: IO[bytes], headers: Headers, required: Collection[str], language: str
) -> list[Row]:
    """The rows of the file's one table, as text."""
    return only_table(find_tables(file, headers, required, language)).rows


def only_table(tables: list[TextTable]) -> TextTable:
    filled = [table for table in tables if table.rows] or tables[:1]
    if len(filled) > 1:
        message = _("Several sheets have these columns: %(sheets)s. Keep one, or hide the others.")
        raise _refusal(message % {"sheets": ", ".join(table.sheet for table in filled)})
    return filled[0]


def find_tables(
    file: IO[bytes],
    headers: Headers,
    required: Collection[str],
    language: str,
    most_rows: int = 0,
) -> Found:
    """Of each sheet, what is below the first row that names the required columns.

    Blank rows, totals and repeats of the header are left out.
    """
    content = content_of(file)
    tables, missing, most_rows = Found(), set(required), most_rows or MAX_ROWS
    for sheet in readings_of(content, language):
        rows, lacking = iter(sheet.rows), set(required)
        for _line, cells in islice(rows, HEADER_WITHIN):
            places = places_in(cells, headers)
            if places and set(required) <= set(places):
                room = most_rows - sum(len(table.rows) for table in tables)
                tables.append(_table(Sheet(sheet.name, rows), places, cells, room + 1))
                if len(tables[-1].rows) > room:
                    raise _refusal(
                        _("The file has more than %(limit)s rows.") % {"limit": most_rows}
                    )
                break
            lacking = min(lacking, set(required) - set(places), key=len)
        else:
            missing = min(missing, lacking, key=len)
            if sheet.name and 2 * len(lacking) <= len(required):
                tables.unread.append(sheet.name)
        if tables and not is_workbook(content):
            break
    if not tables:
        names = ", ".join(name for name in headers if name in missing or not required)
        raise _refusal(_("No header row names these columns: %(columns)s.") % {"columns": names})
    return tables


def content_of(file: IO[bytes]) -> bytes:
    content = file.read(MAX_MEGABYTES * 2**20 + 1)
    if len(content) > MAX_MEGABYTES * 2**20:
        raise _refusal(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if not content.strip():
        raise _refusal(_("The file is empty."))
    return content


def readings_of(content: bytes, language: str) -> Iterator[Sheet]:
    """A workbook's sheets, or a text split by each separator in turn."""
    if is_workbook(content):
        return sheets_of(io.BytesIO(content))
    if content.startswith((b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff")):
        raise _refusal(_("This is no spreadsheet. Give a CSV, xlsx or ods file."))
    text = decoded(content, language)
    return (Sheet("", _split(text, separator)) for separator in SEPARATORS)


def places_in(cells: Sequence[str], headers: Headers) -> dict[str, list[int]]:
    """A header may end in a remark, as in “Price (EUR)”."""
    names = {plain(header): name for name, others in headers.items() for header in (name, *others)}
    places: dict[str, list[int]] = {}
    for place, cell in enumerate(cells):
        if name := names.get(plain(cell)):
            places.setdefault(name, []).append(place)
    exact = set(places)
    for place, cell in enumerate(cells):
        name = None if plain(cell) in names else names.get(plain(_REMARK.sub("", cell[:200])))
        if name and name not in exact:
            places.setdefault(name, []).append(place)
    return places


def is_header(row: Sequence[str]) -> bool:
    return not any(re.search(r"\d\d", cell) for cell in row)


def signature_of(first_row: Sequence[str]) -> str:
    """What files from one source have in common: their header, or else their number of columns."""
    shape = "|".join(map(plain, first_row)) if is_header(first_row) else str(len(first_row))
    return hashlib.sha256(shape.encode()).hexdigest()


def table_start(rows: Sequence[Sequence[str]]) -> int:
    """The first row that is about as full as any: what stands above it is a title."""
    filled = [sum(map(bool, row)) for row in rows]
    return next(index for index, count in enumerate(filled) if 3 * count > 2 * max(filled) - 1)


def tidy(cell: str) -> str:
    if not cell or isinstance(cell, StoredNumber):
        return cell
    text = unicodedata.normalize("NFC", " ".join(_NOISE.sub("", cell).split()))
    guarded = _GUARDED.fullmatch(text)
    return guarded[1] or guarded[2] if guarded else text


def _split(text: str, separator: str) -> NumberedRows:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                raise _refusal(
                    _("Line %(line)s opens a quote that it does not close.") % {"line": line}
                )
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise _refusal(_("Line %(line)s cannot be read as CSV.") % {"line": line}) from None


def _holds_rows(cell: str, separator: str) -> bool:
    """A stray quote swallows the lines after it."""
    return separator in cell and cell.endswith(("\n", "\r")) and len(cell.splitlines()) > 1


def _table(
    sheet: Sheet, places: dict[str, list[int]], header: Sequence[str], room: int
) -> TextTable:
    header = [tidy(cell) for cell in header]
    for name, found in places.items():
        if len(found) > 1:
            message = _("Two columns stand for “%(column)s”: %(headers)s.")
            both = ", ".join(header[place] for place in found)
            raise _refusal(message % {"column": name, "headers": both})
    known = {name: place for name, (place,) in places.items()}
    width = max(place for place, cell in enumerate(header) if cell) + 1
    unused = set(range(width)) - set(known.values())
    rows: list[Row] = []
    filled = set[int]()
    for line, raw in sheet.rows:
        cells = [tidy(cell) for cell in raw]
        if is_no_data(cells) or cells == header:
            continue
        # In a workbook, that is a note in the margin.
        if any(cells[width:]) and not sheet.name:
            message = _("Line %(line)s has more cells than the header. Is a separator not quoted?")
            raise _refusal(message % {"line": line})
        cells += [""] * (width - len(cells))
        if not any(cells[:width]):
            continue
        if len(rows) == room:
            break
        filled.update(place for place in unused if cells[place])
        rows.append(Row(line, {name: cells[place] for name, place in known.items()}))
    headings = {name: header[place] for name, place in known.items()}
    unknown = [header[place] for place in sorted(filled) if header[place]]
    return TextTable(sheet.name, headings, rows, unknown)


def is_no_data(cells: list[str]) -> bool:
    """Blank, a ruled line, or a total."""
    return is_total(cells) or not any(character.isalnum() for cell in cells for character in cell)


def is_total(cells: Sequence[str]) -> bool:
    words = [cell for cell in cells if not _FIGURE.fullmatch(cell)]
    return len(words) == 1 and bool(_TOTAL.fullmatch(words[0]))


def _refusal(message: str) -> InvalidInput:
    return InvalidInput(message, field="file")
