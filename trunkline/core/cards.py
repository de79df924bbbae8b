"""What the home page and search show. Offers register their own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from trunkline.core.pages import ListPage
from trunkline.core.registry import Registry
from trunkline.core.tables import Table

ROWS_SHOWN = 8


@dataclass(frozen=True)
class Card:
    """The first rows of a list, and the way to the rest."""

    title: StrOrPromise
    count: int
    table: Table | None
    url: str

    @classmethod
    def of(
        cls, title: StrOrPromise, rows: QuerySet[Any], table: type[Table], url: str, *leave_out: str
    ) -> "Card":
        # Most cards are empty, and a count is far less to build and to plan than their rows.
        count = rows.count()
        first = rows[:ROWS_SHOWN] if count > ROWS_SHOWN else rows
        shown = table(list(first), orderable=False, exclude=leave_out) if count else None
        return cls(title, count, shown, url)


# By offer. Each is given the user, and a card without rows is left out.
CUSTOMER_CARDS = Registry[Callable[[Any], list[Card]]]()
STAFF_CARDS = Registry[Callable[[Any], list[Card]]]()
# By the name of the list's URL.
SEARCHED = Registry[type[ListPage]]()
