"""What is wrong with a document, and where."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput

# The keys and list indexes that lead from the top of a document to one of its parts.
Place = tuple[str | int, ...]

MOST_FAULTS_TOLD = 50


@dataclass(frozen=True)
class DocumentFault:
    """`columns` mark the part of a formula that is at fault. A warning does not block."""

    place: Place
    message: str
    columns: tuple[int, int] | None = None
    line: int | None = None
    is_blocking: bool = True

    @property
    def path(self) -> str:
        """Entries of a list count from 1."""
        return ".".join(str(step + 1) if isinstance(step, int) else step for step in self.place)

    def __str__(self) -> str:
        where = [_("Line %(line)s") % {"line": self.line}] if self.line else []
        where += [self.path] if self.place else []
        if self.columns:
            where.append(_("character %(number)s") % {"number": self.columns[0] + 1})
        return f"{', '.join(where)}: {self.message}" if where else self.message


class FaultyDocument(InvalidInput):
    """A document that cannot be read, or cannot be published."""

    def __init__(self, faults: Sequence[DocumentFault]) -> None:
        self.faults = list(faults[:MOST_FAULTS_TOLD])
        super().__init__("\n".join(map(str, self.faults)))
