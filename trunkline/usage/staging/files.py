"""Any file of records as plain UTF-8 text, one record to a line. Most are that already."""

import csv
import gzip
import re
import shutil
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import IO

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.encodings import encoding_of
from trunkline.spreadsheets.tables import HEADER_WITHIN, SEPARATORS
from trunkline.spreadsheets.workbooks import is_workbook, sheets_of

MAX_GIGABYTES = 8
MAX_WORKBOOK_MEGABYTES = 300
MAX_COLUMNS = 200
LONGEST_LINE = 65_536
_SAMPLE_BYTES = 2**20
_CHUNK = 2**18


@dataclass(frozen=True)
class TextFile:
    path: Path
    separator: str
    first_rows: list[list[str]]

    def tidied(self, scratch: Path) -> "TextFile":
        """For a file with stray quotes, bytes or line ends. Each line keeps its number."""
        with self.path.open(encoding="utf-8-sig", errors="replace") as text:
            rows = (_cells(line, self.separator) for line in _lines(text))
            return replace(self, path=_written(rows, scratch / "tidied.csv", self.separator))

    def has_quotes(self) -> bool:
        with self.path.open("rb") as file:
            return any(b'"' in chunk for chunk in iter(lambda: file.read(_CHUNK), b""))

    def count_lines(self) -> int:
        count, last = 0, b"\n"
        with self.path.open("rb") as file:
            while chunk := file.read(_CHUNK):
                count, last = count + chunk.count(b"\n"), chunk[-1:]
        return count + (last != b"\n")

    def empty_lines(self) -> list[int]:
        with self.path.open("rb") as file:
            return [number for number, line in enumerate(file, 1) if line in (b"\n", b"\r\n")]


def as_text_file(path: Path, scratch: Path, language: str) -> TextFile:
    require_size(path.stat().st_size)
    if _start_of(path).startswith(b"\x1f\x8b"):
        path = _unpacked(path, scratch / "unpacked")
    start = _start_of(path)
    if is_workbook(start):
        path = _from_workbook(path, scratch / "sheet.csv")
    elif not (encoding := _encoding(start, language)).startswith("utf-8"):
        with path.open(encoding=encoding, errors="replace") as text:
            path = scratch / "decoded.csv"
            with path.open("w", encoding="utf-8") as decoded:
                shutil.copyfileobj(text, decoded)
    with path.open(encoding="utf-8-sig", errors="replace") as text:
        lines = list(islice(_lines(text), HEADER_WITHIN))
    if not any(line.strip() for line in lines):
        raise InvalidInput(_("The file is empty."), field="file")
    separator = max(SEPARATORS, key=lambda each: sum(len(_cells(line, each)) for line in lines))
    return TextFile(
        path, separator, [[cell.strip() for cell in _cells(line, separator)] for line in lines]
    )


def _encoding(start: bytes, language: str) -> str:
    try:
        return encoding_of(start, language)
    except InvalidInput:
        # A few stray bytes spoil their own rows at most.
        return "utf-8"


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_SAMPLE_BYTES)


def require_size(size: int) -> None:
    if size > MAX_GIGABYTES * 2**30:
        raise InvalidInput(
            _("The file holds more than %(limit)s GB.") % {"limit": MAX_GIGABYTES}, field="file"
        )


def _unpacked(path: Path, target: Path) -> Path:
    try:
        with gzip.open(path) as packed, target.open("wb") as unpacked:
            while chunk := packed.read(_CHUNK):
                unpacked.write(chunk)
                require_size(unpacked.tell())
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InvalidInput(_("This gzip file is damaged or cut short."), field="file") from None
    return target


def _from_workbook(path: Path, target: Path) -> Path:
    """The sheet with the most rows."""
    with path.open("rb") as file:
        sheets = sheets_of(file, MAX_WORKBOOK_MEGABYTES)
        copies = [
            _written((cells for _line, cells in sheet.rows), target.with_suffix(f".{index}"), ",")
            for index, sheet in enumerate(sheets)
        ]
    return max(copies, key=lambda copy: copy.stat().st_size)


def _lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(LONGEST_LINE):
        if len(line) == LONGEST_LINE:
            message = _("A line has more than %(limit)s characters. Is this a file of records?")
            raise InvalidInput(message % {"limit": LONGEST_LINE}, field="file")
        yield line


def _cells(line: str, separator: str) -> list[str]:
    tidy = re.sub("[\0\x1a\ufeff\r\n]", "", line)
    return next(csv.reader([tidy], delimiter=separator, skipinitialspace=True))[:MAX_COLUMNS]


def _written(rows: Iterable[Sequence[str]], target: Path, separator: str) -> Path:
    with target.open("w", encoding="utf-8", newline="") as file:
        tidy = ([" ".join(cell.split()) for cell in row] for row in rows)
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(tidy)
    return target
