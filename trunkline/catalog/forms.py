from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.catalog.operations import Figures
from trunkline.catalog.tariff import Grid, Tariff


class CopyForm(forms.Form):
    name = forms.CharField(label=_("Name of the new version"), max_length=100)
    provider = forms.ModelChoiceField(
        Provider.objects.all(),
        label=_("Only for"),
        required=False,
        empty_label=_("The same providers as this list"),
        help_text=_(
            "A provider's own list is private to it and its customers. Once it is in force, the"
            " offer's later lists no longer reach them."
        ),
    )


class PublishForm(forms.Form):
    valid_from = forms.DateField(
        label=_("In force from"),
        help_text=_(
            "Quotes, orders and services keep their prices, unless the offer says otherwise."
        ),
    )


class GridForm(forms.Form):
    """One table of a price list, with a field named row.column for each cell."""

    def __init__(self, grid: Grid, tariff: Tariff, source: Tariff | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.grid, self._source = grid, source
        for address in grid.addresses():
            _table, row, column = address
            label = f"{grid.rows[row]}, {grid.column(column).label}"
            self.fields[f"{row}.{column}"] = forms.DecimalField(
                label=label,
                required=tariff.has(*address),
                # 1.200 may mean twelve hundred, so it must not pass as 1.20.
                decimal_places=max(grid.column(column).places, 2),
                # Only what differs from the page as it was shown is saved, not stale cells.
                show_hidden_initial=True,
                error_messages={"invalid": _("Write a number such as 1257.00.")},
                initial=tariff.value(*address) if tariff.has(*address) else None,
                widget=forms.NumberInput({"aria-label": label}),
            )

    def rows(self) -> Iterator[tuple[StrOrPromise, list[dict[str, Any]]]]:
        for row, label in self.grid.rows.items():
            yield label, [self._cell(row, column.key) for column in self.grid.columns]

    def changed_figures(self) -> Figures:
        figures: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for name in self.changed_data:
            row, _dot, column = name.rpartition(".")
            if self.cleaned_data[name] is not None:
                figures[row][column] = self.cleaned_data[name]
        return figures

    def _cell(self, row: str, column: str) -> dict[str, object]:
        if (row, column) in self.grid.gaps:
            return {}
        field, address = self[f"{row}.{column}"], (self.grid.key, row, column)
        before = field.initial
        if self._source:
            before = self._source.value(*address) if self._source.has(*address) else None
        return {"field": field, "before": before, "is_changed": before != field.initial}
