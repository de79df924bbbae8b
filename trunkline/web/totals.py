"""The sums of a list's amounts. Each currency has its own."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum

from trunkline.core.fields import MoneyField
from trunkline.core.money import ZERO
from trunkline.web.filters import ShownValue, field_at

# By currency, and then by column.
Totals = dict[str, dict[str, Decimal]]


def summable(model: Any, shown: Mapping[str, ShownValue]) -> dict[str, str]:
    """The paths of the amounts that are shown, if the model can tell its rows' currencies."""
    if not hasattr(model, "currency_path"):
        return {}
    paths = {name: value.path for name, value in shown.items()}
    return {
        name: path for name, path in paths.items() if isinstance(field_at(model, path), MoneyField)
    }


def totals_of(rows: QuerySet[Any], paths: Mapping[str, str]) -> Totals:
    if not paths:
        return {}
    model = rows.model
    if rows.query.distinct or rows.query.annotations:
        rows = model._base_manager.filter(pk__in=rows.order_by().values("pk"))
    sums = {f"sum_of_{name}": Sum(path, default=ZERO) for name, path in paths.items()}
    totals: Totals = {}
    for key, *amounts in rows.order_by().values_list(model.currency_path).annotate(**sums):
        own = totals.setdefault(model.currency_for(key), dict.fromkeys(paths, ZERO))
        for name, amount in zip(paths, amounts, strict=True):
            own[name] += amount
    return dict(sorted(totals.items()))
