"""What the home page and search show. Offers register their own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from trunkline.core.registry import Registry
from trunkline.web.pages import ListPage
from trunkline.web.tables import Table

ROWS_SHOWN = 8


@dataclass(frozen=True)
class Card:
    """The first rows of a list, and the way to the rest."""

    title: StrOrPromise
    rows: QuerySet[Any]
    table_class: type[Table]
    url: str
    leave_out: tuple[str, ...] = ()
    count: int = 0

    @classmethod
    def of(
        cls, title: StrOrPromise, rows: QuerySet[Any], table: type[Table], url: str, *leave_out: str
    ) -> "Card":
        return cls(title, rows, table, url, leave_out)

    @cached_property
    def table(self) -> Table:
        first = self.rows
        if self.count > ROWS_SHOWN:
            # Picked by their keys alone, so that only these few are joined to all that is shown.
            first = first.filter(pk__in=list(first.values_list("pk", flat=True)[:ROWS_SHOWN]))
        return self.table_class(list(first), orderable=False, exclude=self.leave_out)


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
