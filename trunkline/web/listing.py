"""What a list shows for one address: which rows, which columns, and their totals."""

from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.web.filters import FilteredList, ShownValue, StandardFilter, standard_filters
from trunkline.web.tables import Table, TickColumn
from trunkline.web.totals import Totals, summable, totals_of

# Adding up more takes longer than the rest of the page, so it waits for a click.
MOST_ROWS_SUMMED_UNASKED = 5000
_NO_FILTERS = {"page", "sort", "export", "columns", "options", "totals"}


class Chip(NamedTuple):
    """A standard filter that is in force, and the address without it."""

    name: str
    typed: str
    text: str
    is_invalid: bool
    without: str


class Listing:
    """The state of a `ListPage`, read from its query string.

    The standard filters and the choice of columns are made only when they are used or opened.
    """

    def __init__(self, page: Any, request: HttpRequest) -> None:
        self.page, self.request, self.query = page, request, request.GET
        self.is_export = bool(self.query.get("export"))
        self.shows_options = "options" in self.query
        self.filterset = page.filterset_class(self.query, page.get_queryset(), request=request)
        self.model = self.filterset.queryset.model

    @cached_property
    def offered(self) -> dict[str, Any]:
        """Every column that can be chosen."""
        table = self.page.table_class
        further = dict(self.page.further_columns(True))
        return {**table.base_columns, **table.optional_columns(self.model), **further}

    @cached_property
    def chosen(self) -> list[str]:
        """Empty for the usual columns."""
        names = ",".join(self.query.getlist("columns")).split(",")
        return [name for name in dict.fromkeys(names) if name and name in self.offered]

    @cached_property
    def table(self) -> Table:
        base = self.page.table_class.base_columns
        if self.chosen:
            extra = [(name, self.offered[name]) for name in self.chosen if name not in base]
        else:
            extra = list(self.page.further_columns(self.is_export))
        ticks = ["tick"] if self.for_ticked and not self.is_export else []
        table: Table = self.page.table_class(
            self.rows,
            extra_columns=[*extra, *((name, TickColumn(self.page.ticked_as)) for name in ticks)],
            exclude=[name for name in base if self.chosen and name not in self.chosen],
            sequence=[*ticks, *self.chosen, "..."],
        )
        table.listing = self
        return table

    @cached_property
    def for_ticked(self) -> list[Any]:
        return self.page.links_for_ticked()

    @property
    def column_choices(self) -> list[tuple[str, str, bool]]:
        shown, headers = self.table.columns, self._headers
        hidden = {column.name for column in shown.iterall() if not column.visible}
        hidden |= {"customer"} if self.page.user.customer_id else set()
        return [(name, headers[name], name in shown) for name in headers if name not in hidden]

    @cached_property
    def _headers(self) -> dict[str, str]:
        return {name: str(column.verbose_name) for name, column in self.offered.items()}

    @cached_property
    def _standard(self) -> dict[str, StandardFilter]:
        own = self.filterset.filters
        if not (self.shows_options or self.query.keys() - own.keys() - _NO_FILTERS):
            return {}
        taken = {each.field_name for each in own.values()}
        shown = {name: each for name, each in _values(self.offered).items() if name not in taken}
        found = standard_filters(FilteredList(self.model, shown, self.page.user))
        return {name: each for name, each in found.items() if name not in own}

    @cached_property
    def more_filters(self) -> forms.Form:
        form = forms.Form(self.query)
        form.fields.update({name: each.field for name, each in self._standard.items()})
        return form

    @property
    def filter_rows(self) -> list[list[forms.BoundField]]:
        """Ranges stand apart, so that their two ends are side by side."""
        ranges = [each for each in self.more_filters if each.name.endswith(("_from", "_to"))]
        others = [each for each in self.more_filters if each not in ranges]
        return [fields for fields in (others, ranges) if fields]

    @cached_property
    def rows(self) -> QuerySet[Any]:
        """None if a filter cannot be read, since leaving it out would show too many."""
        rows: QuerySet[Any] = self.filterset.qs
        if not self.more_filters.is_valid():
            return rows.none()
        for name, value in self.more_filters.cleaned_data.items():
            if value not in (None, ""):
                rows = self._standard[name].narrow(rows, value)
        return rows

    @cached_property
    def chips(self) -> list[Chip]:
        return [self._chip(field) for field in self.more_filters if self.query.get(field.name)]

    def _chip(self, field: Any) -> Chip:
        typed, without = self.query[field.name], address_without(self.request, field.name)
        value = " ".join(field.errors) or _worded(field)
        return Chip(field.name, str(typed), f"{field.label}: {value}", bool(field.errors), without)

    @property
    def is_filtered(self) -> bool:
        return bool(self.filterset.form.has_changed() or self.chips)

    @cached_property
    def _summable(self) -> dict[str, str]:
        return summable(self.model, _values({c.name: c.column for c in self.table.columns}))

    @cached_property
    def totals_wait(self) -> bool:
        is_long = self.table.paginator.count > MOST_ROWS_SUMMED_UNASKED
        return is_long and "totals" not in self.query and bool(self._summable)

    @cached_property
    def totals(self) -> Totals:
        return totals_of(self.rows, self._summable)

    @property
    def total_rows(self) -> list[list[tuple[Any, str]]]:
        """For each currency, each column with its total. A cell is hidden when its column is."""
        return [
            [
                (column, formatting.money(sums[column.name], currency))
                if column.name in sums
                else (column, "")
                for column in self.table.columns
            ]
            for currency, sums in ({} if self.totals_wait else self.totals).items()
        ]

    def sheets(self) -> dict[str, Any]:
        """Totals, if asked for, have a sheet of their own, so that the rows can be sorted."""
        sheets: dict[str, Any] = {str(self.page.title): self.table.exported()}
        if "totals" in self.query and self.totals:
            headers = [str(self.table.columns[name].header) for name in self._summable]
            sums = ([currency, *each.values()] for currency, each in self.totals.items())
            sheets[_("Totals")] = [[_("Currency"), *headers], *sums]
        return sheets


def address_without(request: HttpRequest, name: str) -> str:
    rest = request.GET.copy()
    for each in (name, "page"):
        rest.pop(each, None)
    return f"{request.path}?{rest.urlencode()}".removesuffix("?")


def _values(columns: dict[str, Any]) -> dict[str, ShownValue]:
    return {
        name: ShownValue(str(column.accessor or name), column.verbose_name)
        for name, column in columns.items()
    }


def _worded(field: Any) -> str:
    value = field.form.cleaned_data[field.name]
    match field.field:
        case forms.DateField():
            return formatting.day(value)
        case forms.DecimalField():
            return formatting.number(value)
        case forms.ModelChoiceField():
            return str(value)
    return str(dict(getattr(field.field, "choices", ())).get(value, value))
