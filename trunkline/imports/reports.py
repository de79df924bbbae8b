"""What an import comes to, as its preview and as its result."""

from dataclasses import dataclass, field

from django.db import models
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter

from trunkline.core.fields import TypedJSONField
from trunkline.core.phrases import Phrase
from trunkline.spreadsheets.columns import Record

ROWS_SHOWN = 100


class Outcome(models.TextChoices):
    ADDED = "added", _("New")
    CHANGED = "changed", _("Changed")
    UNCHANGED = "unchanged", _("Unchanged")


@dataclass(frozen=True)
class ReportedRow:
    sheet: str
    line: int
    outcome: Outcome
    what: Phrase


@dataclass
class ImportReport:
    """What an import did, or would do.

    `rows` are the first that add or change something. `totals` say what they come to.
    """

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    rows: list[ReportedRow] = field(default_factory=list)
    totals: list[Phrase] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    # Where to see the result. It may be known only after the import, so it is not compared.
    url: str = field(default="", compare=False)

    def __str__(self) -> str:
        return _("%(added)s added, %(changed)s changed, %(unchanged)s unchanged.") % vars(self)

    @property
    def affected(self) -> int:
        return self.added + self.changed

    @property
    def has_several_sheets(self) -> bool:
        return len({row.sheet for row in self.rows}) > 1

    def add(self, record: Record, what: Phrase) -> None:
        self.added += 1
        self._show(record, Outcome.ADDED, what)

    def change(self, record: Record, what: Phrase) -> None:
        self.changed += 1
        self._show(record, Outcome.CHANGED, what)

    def _show(self, record: Record, outcome: Outcome, what: Phrase) -> None:
        if len(self.rows) < ROWS_SHOWN:
            self.rows.append(ReportedRow(record.source.sheet, record.line, outcome, what))


class ReportField(TypedJSONField):
    adapter = TypeAdapter(ImportReport)
