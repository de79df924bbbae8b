"""A file's rows as values, by named columns."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.core.errors import InvalidInput, Refusal
from trunkline.spreadsheets.cells import TEXT, CellReader
from trunkline.spreadsheets.conventions import QUESTIONS, Conventions, Unclear
from trunkline.spreadsheets.problems import BadRows, Problem
from trunkline.spreadsheets.tables import TextTable, find_tables, only_table

T = TypeVar("T")


@dataclass(frozen=True)
class FileColumn:
    """A column that an importer looks for. It is found by its name or any of its `headers`.

    A `required` one must be there and, unless it `may_be_empty`, filled in each row. So must one
    that `is_needed`, but it is left to the importer to say so.
    """

    name: str
    headers: Sequence[str] = ()
    reader: CellReader = TEXT
    required: bool = False
    may_be_empty: bool = False
    help: StrOrPromise = ""
    example: object = ""
    is_needed: bool = False

    @property
    def is_marked(self) -> bool:
        return self.required or self.is_needed


@dataclass(eq=False)
class Record:
    """One row. `values` lacks the cells that are empty, for which `record[name]` is None."""

    source: TextTable
    line: int
    cells: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    is_faulty: bool = False

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)


@dataclass
class FileTable:
    """The rows of a file, read by an importer's columns.

    Gathers the problems of all rows, so that `check` tells them at once.
    """

    sources: list[TextTable]
    records: list[Record] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unread_sheets: list[str] = field(default_factory=list)

    @property
    def unknown_columns(self) -> list[str]:
        return list(dict.fromkeys(name for source in self.sources for name in source.unknown))

    def problem(self, record: Record, column: str, fault: StrOrPromise) -> Problem:
        return Problem(
            record.source.sheet if len(self.sources) > 1 or self.unread_sheets else "",
            record.line,
            record.source.headings.get(column, column),
            record.cells.get(column, "")[:40],
            str(fault),
        )

    def fault(self, record: Record, column: str, fault: StrOrPromise) -> None:
        record.is_faulty = True
        self.problems.append(self.problem(record, column, fault))

    @contextmanager
    def checking(self, record: Record, column: str = "") -> Iterator[None]:
        """A refusal within becomes the row's problem, in the column that it names."""
        try:
            yield
        except Refusal as refusal:
            for name, fault in refusal.by_field.items():
                self.fault(record, column or name, fault)
        except ValidationError as error:
            self.fault(record, column, " ".join(error.messages))

    def each(self, parse: Callable[[Record], T]) -> list[T]:
        """Of the rows that have no problem so far."""
        parsed = []
        for record in self.records:
            if not record.is_faulty:
                with self.checking(record):
                    parsed.append(parse(record))
        return parsed

    def require_unique(self, column: str, key: Callable[[Record], Hashable] | None = None) -> None:
        """Rows whose key is None are not compared."""
        seen: dict[Hashable, Record] = {}
        for record in self.records:
            value = key(record) if key else record[column] and str(record[column]).casefold()
            if value is not None and (first := seen.setdefault(value, record)) is not record:
                sheet = f" ({first.source.sheet})" * (first.source.sheet != record.source.sheet)
                message = _("Line %(line)s has it too.") % {"line": f"{first.line}{sheet}"}
                self.fault(record, column, message)

    def check(self) -> None:
        if self.problems:
            sheets = {source.sheet: place for place, source in enumerate(self.sources)}
            raise BadRows(
                sorted(self.problems, key=lambda each: (sheets.get(each.sheet, 0), each.line))
            )


def read_columns(
    file: IO[bytes],
    columns: Sequence[FileColumn],
    *,
    language: str,
    conventions: Conventions | None = None,
    every_sheet: bool = False,
    most_rows: int = 0,
) -> FileTable:
    """The caller adds its own checks, then calls `check`. `language` decides between code pages."""
    headers = {column.name: column.headers for column in columns}
    required = [column.name for column in columns if column.required]
    found = find_tables(file, headers, required, language, most_rows)
    sources = [each for each in found if each.rows] if every_sheet else [only_table(found)]
    if not any(source.rows for source in sources):
        raise InvalidInput(_("There is no row below the header."), field="file")
    table = table_of([(source, columns) for source in sources], conventions or Conventions())
    table.unread_sheets = found.unread
    return table


def table_of(
    sheets: Sequence[tuple[TextTable, Sequence[FileColumn]]], conventions: Conventions
) -> FileTable:
    """A sheet may come in several parts, each with its own columns. They tell of one another."""
    table, to_read = FileTable([source for source, _columns in sheets]), []
    in_column, in_sheet = (defaultdict[tuple[str, str], set[str]](set) for _both in range(2))
    for source, columns in sheets:
        records = [Record(source, line, cells) for line, cells in source.rows]
        table.records += records
        for column in (each for each in columns if each.name in source.headings):
            shown = _ways_shown(column, records)
            in_column[source.sheet, column.name] |= shown
            in_sheet[source.sheet, column.reader.convention] |= shown
            to_read.append((source.sheet, records, column))
    for sheet, records, column in to_read:
        convention = column.reader.convention
        own, answer = in_column[sheet, column.name], getattr(conventions, convention, "")
        _read_column(
            table, records, column, _only(own) or answer or _only(in_sheet[sheet, convention])
        )
    return table


def _ways_shown(column: FileColumn, records: Iterable[Record]) -> set[str]:
    """By the cells that make sense in one way only."""
    if not column.reader.convention:
        return set()
    # A stored number equals the same text, but tells nothing.
    cells = {(type(cell), cell) for record in records if (cell := record.cells[column.name])}
    return {_only(column.reader.ways(cell)) for _type, cell in cells} - {""}


def _only(ways: Iterable[str]) -> str:
    first, *others = [*ways] or [""]
    return "" if others else first


def _read_column(table: FileTable, records: list[Record], column: FileColumn, way: str) -> None:
    name, reader = column.name, column.reader
    for record in records:
        text = record.cells[name]
        if reader.is_blank(text):
            if column.required and not column.may_be_empty:
                table.fault(record, name, _("This field is required."))
            continue
        if not way and len(reader.ways(text)) > 1:
            doubt = f"{_('This can be read in two ways.')} {QUESTIONS[reader.convention]}"
            raise Unclear(str(table.problem(record, name, doubt)), field=reader.convention)
        with table.checking(record, name):
            record.values[name] = reader.read(text, way)
