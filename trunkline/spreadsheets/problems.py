"""All that is wrong with a file's rows, told at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput, Refusal
from trunkline.spreadsheets.tables import Row

PROBLEMS_SHOWN = 50

T = TypeVar("T")


class Problem(NamedTuple):
    """Something wrong in one row or cell of a file.

    `column` is as the file heads it, and `sheet` is named only if several were read.
    """

    sheet: str
    line: int
    column: str
    value: str
    fault: str

    @classmethod
    def of_file(cls, fault: str) -> "Problem":
        return cls("", 0, "", "", fault)

    def __str__(self) -> str:
        place = _("Line %(line)s") % {"line": self.line}
        place = f"{self.sheet}: {place}" if self.sheet else place
        place += f", {self.column} “{self.value}”" if self.column else ""
        return f"{place}: {self.fault}" if self.line else self.fault


class BadRows(InvalidInput):
    """A file is refused for its problems. The message has the first of the `problems`."""

    def __init__(self, problems: Sequence[Problem], field: str = "file") -> None:
        self.problems = problems
        heading = _("Nothing was imported. Problems: %(count)s.") % {"count": len(problems)}
        super().__init__("\n".join([heading, *map(str, problems[:PROBLEMS_SHOWN])]), field=field)


def parsed_rows(
    rows: Iterable[Row], parse: Callable[[Mapping[str, str]], T], field: str = "file"
) -> list[T]:
    """`parse` refuses a row by naming its columns. One such refuses them all."""
    parsed, problems = [], []
    for line, cells in rows:
        try:
            parsed.append(parse(cells))
        except Refusal as refusal:
            problems += [
                Problem("", line, column, cells.get(column, "")[:40], fault)
                for column, fault in refusal.by_field.items()
            ]
    if problems:
        raise BadRows(problems, field)
    return parsed
