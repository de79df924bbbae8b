"""What the home page and search show. Offers register their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from trunkline.core.registry import Registry
from trunkline.web.pages import ListPage
from trunkline.web.tables import Table

ROWS_SHOWN = 8


class Todo(NamedTuple):
    """What the inbox says of a row: what to do, which of its actions does that, and by when.

    `due` names the row's attribute with the day or the time. `on` names the one with the record
    that has the action, if that is not the row itself.
    """

    text: StrOrPromise
    action: str = ""
    due: str = ""
    on: str = ""
    # Someone waits for it, so it is for now whatever its deadline.
    is_awaited: bool = False


@dataclass(frozen=True)
class Card:
    """The first rows of a list, and the way to the rest. At home, they go into the inbox."""

    title: StrOrPromise
    rows: QuerySet[Any]
    table_class: type[Table]
    url: str
    leave_out: tuple[str, ...] = ()
    count: int = 0
    # One for all rows, or one for each status. With None, the inbox says the title; with an
    # empty mapping, it leaves the rows out.
    todo: Todo | Mapping[str, Todo] | None = None
    # Staff without this permission are not asked.
    duty: str = ""
    # For a figure above the inbox: the amount to add up, or empty to count the rows.
    headline: str | None = None

    @classmethod
    def of(
        cls, title: StrOrPromise, rows: QuerySet[Any], table: type[Table], url: str, *leave_out: str
    ) -> "Card":
        return cls(title, rows, table, url, leave_out)

    def asking(self, todo: Todo | Mapping[str, Todo], duty: str = "") -> "Card":
        return replace(self, todo=todo, duty=duty)

    def on_top(self, amount: str = "") -> "Card":
        return replace(self, headline=amount)

    def todo_for(self, row: Any) -> Todo:
        todo = self.todo.get(row.status) if isinstance(self.todo, Mapping) else self.todo
        return todo or Todo(self.title)

    @cached_property
    def first(self) -> list[Any]:
        first = self.rows
        if self.count > ROWS_SHOWN:
            # Picked by their keys alone, so that only these few are joined to all that is shown.
            first = first.filter(pk__in=list(first.values_list("pk", flat=True)[:ROWS_SHOWN]))
        return list(first)

    @cached_property
    def table(self) -> Table:
        return self.table_class(self.first, orderable=False, exclude=self.leave_out)


def with_rows(cards: Sequence[Card]) -> list[Card]:
    """Most cards are empty, so one query counts them all before any is read."""
    counts, parameters = [], list[Any]()
    for card in cards:
        try:
            sql, values = card.rows.order_by().values("pk").query.sql_with_params()
        except EmptyResultSet:
            counts.append("0")
        else:
            counts.append(f"(SELECT count(*) FROM ({sql}) AS card)")
            parameters += values
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(counts)}", parameters)
        counted = zip(cards, cursor.fetchone(), strict=True)
        return [replace(card, count=count) for card, count in counted if count]


# By offer. Each is given the user, and a card without rows is left out.
CUSTOMER_CARDS = Registry[Callable[[Any], list[Card]]]()
STAFF_CARDS = Registry[Callable[[Any], list[Card]]]()
# By the name of the list's URL.
SEARCHED = Registry[type[ListPage]]()
