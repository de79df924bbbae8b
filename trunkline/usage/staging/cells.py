"""SQL that turns a file's cells into values, and into NULL where it cannot."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from trunkline.usage.engine import Engine, literal
from trunkline.usage.staging import zones
from trunkline.usage.staging.layouts import FileLayout, UnclearLayout

SAMPLE_ROWS = 200
_USUAL_TIMES = ("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S")
_CLOCKS = ("%H:%M:%S", "%H:%M", "%I:%M:%S %p", "%I:%M %p")
_FRACTION_AND_OFFSET = r"(:\d\d)(?:[.,]\d+)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$"
_SPACES = r"[\s\x{a0}\x{202f}]+"
_THOUSANDS = _SPACES + r"(\d{3})\b"
_DECIMAL_COMMA = r"\s*([\d.]+,\d\d?|\d{1,3}(\.\d{3}){2,})\s*"
_THOUSANDS_POINT = r"\s*[1-9]\d{0,2}(\.\d{3})+(,\d+)?\s*"
_DECIMAL_POINT = r"\s*((0|\d{4,})\.\d+|\d+\.(\d\d?|\d{4,}))\s*"
_UNIX_TIME = r"[12]\d{9}(\d{3}|\d{6}|[.,]\d+)?"
_SLASHED = r"^\s*(\d\d?)/(\d\d?)/\d{4}"


class SqlColumn(NamedTuple):
    """A field of a usage record, as SQL.

    If `value` is NULL the row is rejected, naming its `input`, `raw` text and `problem`.
    """

    name: str
    value: str
    raw: str = "''"
    problem: StrOrPromise = ""
    input: str = ""


@dataclass
class Cells:
    """Builds SQL over a usage file's cells.

    `source` has the file's columns as text. Each step adds a named value to it.
    """

    engine: Engine
    source: str
    layout: FileLayout
    zone: ZoneInfo
    is_mirrored: bool = False
    steps: int = 0

    def __contains__(self, name: str) -> bool:
        return name in self.layout.places

    def __getitem__(self, name: str) -> str:
        return f"c{self.layout.places[name]}" if name in self else "NULL::VARCHAR"

    def let(self, sql: str) -> str:
        """Work a value out once, however often it is used."""
        self.steps += 1
        self.source = f"(SELECT *, {sql} AS v{self.steps} FROM {self.source})"
        return f"v{self.steps}"

    def text(self, name: str) -> str:
        # Looking for spaces first is much quicker than trimming every cell.
        cell = self[name]
        return f"coalesce(if(contains({cell}, ' '), trim({cell}), {cell}), '')"

    def word(self, name: str, meanings: Mapping[str, Sequence[str]]) -> str:
        """The SQL value under which the cell's text is listed, in any case and without accents."""

        def cases(spellings: int | None) -> str:
            listed = (
                (word, value) for value, words in meanings.items() for word in words[:spellings]
            )
            return " ".join(f"WHEN {literal(word)} THEN {value}" for word, value in listed)

        usual = self.let(f"CASE {self[name]} {cases(1)} END")
        tidied = self.let(f"if({usual} IS NULL, lower(strip_accents({self.text(name)})), NULL)")
        return f"coalesce({usual}, CASE {tidied} {cases(None)} END)"

    def number(self, name: str) -> str:
        """With a decimal point or comma, or as h:mm:ss.

        1,234 could be either, so it is neither. So is 1.234, unless other rows tell.
        """
        cell = self[name]
        if (mark := self._decimal_mark(cell)) != ".":
            grouped = f"contains({cell}, '.') AND regexp_full_match({cell}, '{_THOUSANDS_POINT}')"
            meant = f"replace({cell}, '.', '')" if mark else "NULL"
            cell = self.let(f"if({grouped}, {meant}, {cell})")
        usual = self.let(f"TRY_CAST({cell} AS DOUBLE)")
        rest = self.let(
            rf"if({usual} IS NULL, trim(regexp_replace({cell}, '{_THOUSANDS}', '\1', 'g')), NULL)"
        )
        hours, minutes, seconds = (
            f"TRY_CAST(replace(split_part({rest}, ':', {n}), ',', '.') AS DOUBLE)"
            for n in (1, 2, 3)
        )
        return rf"""coalesce({usual}, CASE
            WHEN regexp_full_match({rest}, '\d+:[0-5]\d:[0-5]\d([.,]\d+)?')
                THEN {hours} * 3600 + {minutes} * 60 + {seconds}
            WHEN NOT regexp_full_match({rest}, '[1-9]\d{{0,2}},\d{{3}}')
                THEN TRY_CAST(replace({rest}, ',', '.') AS DOUBLE) END)"""

    def start(self, text: str) -> SqlColumn:
        """From a Unix time, or a date and time as text. Without an offset that is local time."""
        text = self.let(text)
        sample = self._sample(text)
        instant, wall = (self.let(sql) for sql in self._as_in_the_sample(text, sample))
        unusual = self.let(
            f"if({instant} IS NULL AND {wall} IS NULL,"
            f" regexp_replace(upper(trim({text})), '{_SPACES}', ' ', 'g'), NULL)"
        )
        wall = self.let(f"coalesce({wall}, {self._any_wall_time(unusual, text, sample)})")
        suffix = self.let(f"regexp_extract({unusual}, '{_FRACTION_AND_OFFSET}', 2)")
        offset = f"""CASE WHEN {suffix} IN ('Z', 'UTC', 'GMT') THEN 0 WHEN {suffix} <> '' THEN
            if({suffix}[1] = '-', -60, 60)
            * ({suffix}[2:3]::INT * 60 + if(length({suffix}) > 3, {suffix}[-2:]::INT, 0))
            ELSE {zones.offset_sql(wall, self.zone)} END"""
        is_unix = f"regexp_full_match({unusual}, '{_UNIX_TIME}')"
        unix = f"if({is_unix}, TRY_CAST({unusual}[:10] AS BIGINT), NULL)"
        start = self.let(f"coalesce({instant}, {wall} - {offset}, {unix})")
        problem = gettext_lazy("is not a date and time such as 2026-03-31 09:30:00")
        return SqlColumn("start", f"if({zones.in_range_sql(start)}, {start}, NULL)", text, problem)

    def date_and_time(self, name: str) -> str:
        """The text of one input, or of the inputs `date` and `time` together."""
        if "date" in self and "time" in self:
            # A workbook's dates come with a midnight.
            return f"split_part(trim({self['date']}), ' ', 1) || ' ' || trim({self['time']})"
        return self[next(each for each in (name, "date", "time") if each in self)]

    def _decimal_mark(self, cell: str) -> str:
        """Empty if no row tells. Only a column that begins doubtfully is read to its end."""
        marks, sample = {",": _DECIMAL_COMMA, ".": _DECIMAL_POINT}, self._sample(cell)
        for mark, pattern in marks.items():
            if any(re.fullmatch(pattern, text) for text in sample):
                return mark
        if not any(re.fullmatch(_THOUSANDS_POINT, text) for text in sample):
            return ""
        shown = (f"bool_or(regexp_full_match({cell}, '{each}'))" for each in marks.values())
        (found,) = self.engine.rows(f"SELECT {', '.join(shown)} FROM {self.source}")
        return next((mark for mark, is_shown in zip(marks, found, strict=True) if is_shown), "")

    def _sample(self, text: str) -> list[str]:
        rows = self.engine.rows(f"SELECT {text} FROM {self.source} LIMIT {SAMPLE_ROWS}")
        return [row[0] or "" for row in rows]

    def _as_in_the_sample(self, text: str, sample: list[str]) -> tuple[str, str]:
        """The quick way, for the spellings that the file begins with: with offset, and without."""
        own = {f"+{offset // 3600:02}:00": offset for offset in zones.offsets_of(self.zone)}
        instants, walls = ["NULL::BIGINT"], ["NULL::BIGINT"]
        for pattern in _USUAL_TIMES:
            endings = {cell[19:] for cell in sample if _fits(cell[:19], pattern)}
            # The clocks may change further down.
            for ending, offset in ({"Z": 0, "+00:00": 0} | own).items():
                if ending in endings or (ending in own and endings & set(own)):
                    parsed = f"{_seconds(text, literal(pattern + ending))} - {offset}"
                    instants.append(f"if(suffix({text}, '{ending}'), {parsed}, NULL)")
            if "" in endings:
                walls.append(_seconds(text, literal(pattern)))
        return f"coalesce({', '.join(instants)})", f"coalesce({', '.join(walls)})"

    def _any_wall_time(self, unusual: str, text: str, sample: list[str]) -> str:
        days = ["%Y-%m-%d", "%d-%m-%Y", "%Y/%m/%d", "%d.%m.%Y", "%Y.%m.%d", "%d %b %Y", "%d-%b-%Y"]
        if any(re.match(_SLASHED, cell) for cell in sample):
            days.append("%d/%m/%Y" if self._is_day_first(text) else "%m/%d/%Y")
        patterns = [f"{day} {clock}" for day in days for clock in _CLOCKS] + ["%Y%m%d%H%M%S"]
        bare = rf"regexp_replace({unusual}, '{_FRACTION_AND_OFFSET}', '\1')"
        spaced = rf"regexp_replace({bare}, '(\d)(?:T|, )(\d)', '\1 \2')"
        # Without this, 01-03-26 would be read as a day of the year 1.
        return rf"if(regexp_matches({unusual}, '20\d\d'), {_seconds(spaced, str(patterns))}, NULL)"

    def _is_day_first(self, text: str) -> bool:
        if self.layout.is_day_first is not None:
            return self.layout.is_day_first
        first, second = (
            f"max(TRY_CAST(regexp_extract({text}, '{_SLASHED}', {n}) AS INT)) > 12" for n in (1, 2)
        )
        is_day_first, is_month_first = self.engine.rows(
            f"SELECT {first}, {second} FROM {self.source}"
        )[0]
        if is_day_first == is_month_first:
            raise UnclearLayout(
                _("Dates such as 03/04/2026 could have the day or the month first. Say which.")
            )
        return bool(is_day_first)


def _seconds(text: str, patterns: str) -> str:
    return f"epoch_us(try_strptime({text}, {patterns})) // 1000000"


def _fits(text: str, pattern: str) -> bool:
    return re.fullmatch(re.sub("%[a-zA-Z]", r"\\d+", re.escape(pattern)), text) is not None
