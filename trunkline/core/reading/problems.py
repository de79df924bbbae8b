"""All that is wrong with a file's rows, told at once."""

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.core.errors import InvalidInput
from trunkline.core.reading.tables import Row

PROBLEMS_SHOWN = 50


class Problems:
    def __init__(self) -> None:
        self._found: list[str] = []

    def add(self, row: Row, column: str, fault: StrOrPromise) -> None:
        self._found.append(
            _("Line %(line)s, %(column)s “%(value)s”: %(fault)s")
            % {
                "line": row.line,
                "column": column,
                "value": row.cells.get(column, "")[:40],
                "fault": fault,
            }
        )

    def refuse_if_any(self) -> None:
        if self._found:
            heading = _("Nothing was imported. Problems: %(count)s.") % {"count": len(self._found)}
            raise InvalidInput("\n".join([heading, *self._found[:PROBLEMS_SHOWN]]), field="file")
