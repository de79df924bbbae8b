"""All that is wrong with a file's rows, told at once."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput, Refusal
from trunkline.core.reading.tables import Row

PROBLEMS_SHOWN = 50

T = TypeVar("T")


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
                _("Line %(line)s, %(column)s “%(value)s”: %(fault)s")
                % {
                    "line": line,
                    "column": column,
                    "value": cells.get(column, "")[:40],
                    "fault": fault,
                }
                for column, fault in refusal.by_field.items()
            ]
    if problems:
        heading = _("Nothing was imported. Problems: %(count)s.") % {"count": len(problems)}
        raise InvalidInput("\n".join([heading, *problems[:PROBLEMS_SHOWN]]), field=field)
    return parsed
