from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from trunkline.core.tables import Table

ROWS_SHOWN = 8


@dataclass(frozen=True)
class Card:
    """The first rows of a list, and the way to the rest."""

    title: StrOrPromise
    count: int
    table: Table
    url: str

    @classmethod
    def of(
        cls, title: StrOrPromise, rows: QuerySet[Any], table: type[Table], url: str, *leave_out: str
    ) -> "Card":
        first = list(rows[:ROWS_SHOWN])
        count = len(first) if len(first) < ROWS_SHOWN else rows.count()
        return cls(title, count, table(first, orderable=False, exclude=leave_out), url)
