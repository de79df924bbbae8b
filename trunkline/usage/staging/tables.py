"""Loading a file into the engine, and setting aside its bad rows."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.accounts.offers import Offer
from trunkline.core.periods import Span
from trunkline.spreadsheets.tables import table_start
from trunkline.usage.engine import Engine, literal
from trunkline.usage.formats import RecordFormat
from trunkline.usage.staging.cells import Cells, SqlColumn
from trunkline.usage.staging.duplicates import drop_duplicates
from trunkline.usage.staging.files import TextFile, as_text_file
from trunkline.usage.staging.headers import find_layout
from trunkline.usage.staging.layouts import FileLayout, UnclearLayout

BLANK, TOO_WIDE, IMPOSSIBLE_DAY = 100, 101, 102
SAMPLE_ROWS_SHOWN = 4


class Rejected(NamedTuple):
    line: int
    reason: str


@dataclass
class Staged:
    """A usage file that has been read and checked.

    The engine's view `records` holds the rows that are good and new.
    """

    engine: Engine
    columns: list[SqlColumn]
    lines_above: int
    empty_lines: list[int]
    valid: int
    rejected: int
    duplicates: int = 0
    has_parts: bool = False

    @property
    def records(self) -> int:
        return self.valid - self.duplicates

    def rejections(self) -> Iterator[Rejected]:
        if not self.rejected:
            return
        skipped = 0
        bad = f"SELECT rowid, fault, id FROM staged WHERE fault NOT IN (0, {BLANK}) ORDER BY rowid"
        for row, fault, raw in self.engine.stream(bad):
            line = self.lines_above + row + 1
            while skipped < len(self.empty_lines) and self.empty_lines[skipped] <= line + skipped:
                skipped += 1
            if fault == TOO_WIDE:
                yield Rejected(line + skipped, _("It has more cells than the header."))
            elif fault == IMPOSSIBLE_DAY:
                problem = _("is in the future, or years ago")
                yield Rejected(line + skipped, f"start “{raw}” {problem}.")
            else:
                column = self.columns[fault - 1]
                yield Rejected(
                    line + skipped, f"{column.input or column.name} “{raw or ''}” {column.problem}."
                )

    def drop_duplicates(self, stored: str | None = None) -> None:
        self.duplicates = drop_duplicates(
            self.engine, [column.name for column in self.columns], stored, has_parts=self.has_parts
        )


@dataclass(frozen=True)
class Reading:
    """How to read one offer's files. `saved` are the layouts that people have described.

    A record that did not start on one of the `days` is rejected.
    """

    kind: RecordFormat
    offer: Offer
    saved: Mapping[str, FileLayout]
    is_mirrored: bool = False
    is_day_first: bool | None = None
    days: Span | None = None

    def stage(self, engine: Engine, path: Path) -> Staged:
        from duckdb import Error as EngineError

        text = as_text_file(path, engine.scratch, self.offer.language)
        try:
            with suppress(EngineError, _LinesRanTogether):
                return self._load(engine, text)
            return self._load(engine, text.tidied(engine.scratch))
        except UnclearLayout as unclear:
            unclear.sample = text.first_rows[table_start(text.first_rows) :][:SAMPLE_ROWS_SHOWN]
            raise

    def _load(self, engine: Engine, text: TextFile) -> Staged:
        layout, above = find_layout(text.first_rows, self.kind, self.saved)
        if self.is_day_first is not None:
            layout = layout.model_copy(update={"is_day_first": self.is_day_first})
        width = (
            len(text.first_rows[above - 1]) if layout.has_header else max(map(len, text.first_rows))
        )
        width = max(width, *(place + 1 for place in layout.places.values()))
        cells = Cells(
            engine, _source(text, above, width), layout, self.offer.region.zone, self.is_mirrored
        )
        columns = [
            column._replace(value=cells.let(column.value)) for column in self.kind.columns(cells)
        ]
        checked = [(number, column) for number, column in enumerate(columns, 1) if column.problem]
        is_blank = f"trim(concat({', '.join(f'c{place}' for place in range(width))})) = ''"
        is_too_wide = f"trim(c{width}) <> ''" if layout.has_header else "false"
        faults = " ".join(
            f"WHEN {column.value} IS NULL THEN if({is_blank}, {BLANK}, {number})"
            for number, column in checked
        )
        start = next(column for column in columns if column.name == "start")
        if self.days:
            hours = self.offer.region.whole_days(self.days)
            first, end = (int(moment.timestamp()) for moment in (hours.start, hours.end))
            faults += (
                f" WHEN {start.value} < {first} OR {start.value} >= {end} THEN {IMPOSSIBLE_DAY}"
            )
        fault = cells.let(
            f"(CASE WHEN {is_too_wide} THEN {TOO_WIDE} {faults} ELSE 0 END)::UTINYINT"
        )
        raws = " ".join(
            f"WHEN {number} THEN left({column.raw}, 60)"
            for number, column in [*checked, (IMPOSSIBLE_DAY, start)]
        )
        identity = f"nullif({cells.text('id')}, '')" + (
            f" || '/' || {cells.text('leg')}" if "leg" in cells else ""
        )
        # A bad row has no use for an id, so its bad cell is kept there: memory is tight.
        engine.run(f"""CREATE OR REPLACE TABLE staged AS SELECT
            {", ".join(f"{column.value} AS {column.name}" for column in columns)},
            {fault} AS fault, CASE {fault} WHEN 0 THEN {identity} {raws} END AS id
            FROM {cells.source}""")
        counts = dict(engine.rows("SELECT fault, count(*) FROM staged GROUP BY fault"))
        is_plain = counts.keys() <= {0} and not text.has_quotes()
        empty = [] if is_plain else _empty_lines(text, above, sum(counts.values()))
        valid = counts.get(0, 0)
        return Staged(
            engine,
            columns,
            above,
            empty,
            valid,
            sum(counts.values()) - valid - counts.get(BLANK, 0),
            has_parts="leg" in cells,
        )


class _LinesRanTogether(Exception):
    """A stray quote has made one record of several lines, or the lines end in different ways."""


def _empty_lines(text: TextFile, above: int, rows: int) -> list[int]:
    """The lines that gave no row. Any that was not empty has been swallowed."""
    unread = text.count_lines() - above - rows
    empty = [line for line in text.empty_lines() if line > above] if unread else []
    if unread != len(empty):
        raise _LinesRanTogether
    return empty


def _source(text: TextFile, above: int, width: int) -> str:
    """Every cell as text, so that leading zeros survive. One more column catches what overflows."""
    columns = {f"c{place}": "VARCHAR" for place in range(width + 1)}
    # DuckDB would take these for wildcards.
    path = re.sub(r"[*?\[]", r"[\g<0>]", str(text.path.absolute()))
    return f"""read_csv({literal(path)}, auto_detect = false, header = false, skip = {above},
        delim = {literal(text.separator)}, quote = '"', escape = '"', columns = {columns},
        null_padding = true, strict_mode = false, compression = 'none',
        hive_partitioning = false)"""
