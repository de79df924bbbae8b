"""The columns that lists are made of. `render` is for the page and `value` for exports."""

from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.encoding import force_str
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from django_tables2.rows import BoundRow

from trunkline.core import formatting
from trunkline.web.paging import Paginator
from trunkline.web.table_rows import body_of
from trunkline.web.templatetags.ui import status_badge

ROWS_AT_A_TIME = 1000
RIGHT = {"th": {"class": "text-end"}, "td": {"class": "text-end text-nowrap"}}
NO_WRAP = {"td": {"class": "text-nowrap"}}
RIGHT_IF_WIDE = {
    cell: {"class": f"{attrs['class']} d-none d-xxl-table-cell"} for cell, attrs in RIGHT.items()
}


# Each gives the optional columns that it has for any list of a model.
STANDARD_COLUMNS: list[Callable[[Any], Mapping[str, tables.Column]]] = []


class Table(tables.Table):
    """The columns of a list page, which its export shares. `optional` ones show if chosen."""

    optional: ClassVar[Mapping[str, tables.Column]] = {}

    # On a list's own page, which adds the totals.
    listing: Any = None

    @classmethod
    def optional_columns(cls, model: Any) -> dict[str, tables.Column]:
        standard = {name: each for give in STANDARD_COLUMNS for name, each in give(model).items()}
        offered = {**cls.optional, **standard}
        return {name: each for name, each in offered.items() if name not in cls.base_columns}

    def before_render(self, request: Any) -> None:
        # A customer's own name on every row tells them nothing.
        if "customer" in self.columns and request.user.customer_id:
            self.columns.hide("customer")

    def paginate(self, *args: Any, **options: Any) -> "Table":
        return super().paginate(*args, **{"paginator_class": Paginator, **options})

    def body(self) -> SafeString:
        return body_of(self)

    def exported(self) -> Iterator[list[object]]:
        """As `as_values`, which would keep every record in memory."""
        columns = [each for each in self.columns.iterall() if not each.column.exclude_from_export]
        yield [str(column.header) for column in columns]
        records = self.data.data
        if isinstance(records, QuerySet):
            records = records.iterator(ROWS_AT_A_TIME)
        for record in records:
            cell = BoundRow(record, self).get_cell_value
            yield [force_str(cell(column.name), strings_only=True) for column in columns]


class TickColumn(tables.Column):
    """A box in each row, for what can be done to several at once."""

    def __init__(self, parameter: str) -> None:
        options = {"orderable": False, "exclude_from_export": True}
        super().__init__(_("Choose"), "reference", attrs={"td": {"class": "tick"}}, **options)
        self.parameter = parameter

    def render(self, value: str) -> SafeString:
        box = (
            '<input class="form-check-input" type="checkbox" name="{0}" value="{1}"'
            ' form="ticked" aria-label="{1}">'
        )
        return format_html(box, self.parameter, value)


class LinkColumn(tables.Column):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"linkify": True, "attrs": NO_WRAP, **kwargs})


class MoneyColumn(tables.Column):
    """A column of amounts, for records that have a `currency`."""

    attrs = RIGHT

    def render(self, value: Decimal, record: Any) -> str:
        return formatting.money(value, record.currency)

    def value(self, value: Decimal) -> Decimal:
        return value


class NumberColumn(tables.Column):
    attrs = RIGHT

    def render(self, value: Decimal | int) -> str:
        return formatting.number(value)

    def value(self, value: Decimal | int) -> Decimal | int:
        return value


class FlagColumn(tables.BooleanColumn):
    """A column of yes or no.

    Its heading comes first, as in other columns. The library takes that place for `null`.
    """

    def __init__(self, heading: StrOrPromise) -> None:
        super().__init__(verbose_name=heading)


class DayColumn(tables.Column):
    attrs = NO_WRAP

    def render(self, value: date) -> str:
        return formatting.day(value)

    def value(self, value: date) -> date:
        return value


class MomentColumn(tables.Column):
    """A column of times, in the zone of the record's agreement, which each of them names."""

    attrs = NO_WRAP

    def render(self, value: datetime, record: Any) -> str:
        return formatting.moment_in_zone(self.value(value, record))

    def value(self, value: datetime, record: Any) -> datetime:
        return value.astimezone(record.agreement.zone)


class UtcColumn(MomentColumn):
    """A column of times in UTC, for records that belong to no one time zone."""

    def value(self, value: datetime, record: object) -> datetime:
        return value.astimezone(UTC)


class StatusColumn(tables.Column):
    def render(self, record: Any) -> SafeString:
        return status_badge(record)

    def value(self, record: Any) -> str:
        return str(record.get_status_display())
