"""The rows behind a figure. The figure, its breakdowns and its list are all read from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import F, Func, IntegerField, Q, QuerySet

from trunkline.accounts.offers import OFFERS
from trunkline.reports.selection import NONE


class DaysBetween(Func):
    """From the second day to the first."""

    arity, arg_joiner, template, output_field = 2, " - ", "(%(expressions)s)", IntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "CAST(julianday(%(expressions)s) AS integer)"
        return self.as_sql(compiler, connection, template=template, arg_joiner=") - julianday(")


class FactSum(NamedTuple):
    """The rows of one offer that share their `keys`. `sum` is in the database's whole units."""

    offer: str
    keys: tuple[Any, ...]
    sum: int
    rows: int


@dataclass(frozen=True)
class Facts:
    """Rows that each have a `value`, and `columns` as paths or expressions.

    Every set has the columns `reference` and `offer`. With `merged_by`, rows that share those
    columns are one, and the value is an aggregate. `page` names the URL of a reference's page.
    """

    rows: QuerySet[Any]
    value: Any
    columns: Mapping[str, Any]
    page: str = ""
    merged_by: Sequence[str] = ()
    # For merged rows: columns that are aggregates too, and the values that are wanted of them.
    aggregates: Mapping[str, Any] = field(default_factory=dict)
    having: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def under_agreements(cls, rows: QuerySet[Any], value: Any, **columns: Any) -> "Facts":
        usual = {
            "reference": "reference",
            "offer": "agreement__offer_key",
            "customer": "agreement__customer",
            "customer_name": "agreement__customer__name",
        }
        return cls(rows, value, usual | columns, getattr(rows.model, "url_name", ""))

    def has(self, name: str) -> bool:
        return name in self.columns or name in self.aggregates or name == "currency"

    def narrowed(self, only: Mapping[str, str]) -> "Facts":
        """Asking by a column that these rows do not have leaves none."""
        rows = self.rows if all(map(self.has, only)) else self.rows.none()
        for name, wanted in only.items():
            keys = [wanted, ""] if wanted == NONE else [wanted]
            if name == "currency":
                name, keys = "offer", [each.key for each in OFFERS if each.currency == wanted]
            if name in self.columns:
                rows = rows.alias(wanted=self._column(name)).filter(wanted__in=keys)
        having = {name: only[name] for name in self.aggregates if name in only}
        return replace(self, rows=rows, having=having)

    def tally(self, *by: str) -> list[FactSum]:
        try:
            sql, values = self._selected(["offer", *by]).query.sql_with_params()
        except EmptyResultSet:
            return []
        keys = ", ".join(f"the_{name}" for name in ("offer", *by))
        with connection.cursor() as cursor:
            sums = f"SELECT {keys}, sum(the_value), count(*) FROM ({sql}) AS facts GROUP BY {keys}"
            cursor.execute(sums, values)
            return [FactSum(row[0], row[1:-2], int(row[-2] or 0), row[-1]) for row in cursor]

    def listed(self) -> QuerySet[Any]:
        """As dictionaries with the keys `the_value`, `the_reference` and so on, latest first."""
        order = [F("the_day").desc(nulls_last=True)] if "day" in self.columns else []
        last = ["the_offer", "the_customer"] if self.merged_by else ["pk"]
        rows = self._selected([*self.columns, *self.aggregates])
        return rows.order_by(*order, "-the_reference", *last)

    def _selected(self, names: Sequence[str]) -> QuerySet[Any]:
        plain = [name for name in (*self.merged_by, *names) if name in self.columns]
        rows = self.rows.order_by().values(**{f"the_{name}": self._column(name) for name in plain})
        aggregates = {f"the_{name}": each for name, each in self.aggregates.items()}
        rows = rows.annotate(the_value=self.value, **aggregates)
        if self.merged_by:
            rows = rows.filter(~Q(the_value=0), **{f"the_{n}": v for n, v in self.having.items()})
        return rows

    def _column(self, name: str) -> Any:
        column = self.columns[name]
        return F(column) if isinstance(column, str) else column
