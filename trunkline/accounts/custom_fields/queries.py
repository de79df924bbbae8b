"""Which custom fields someone sees, and their values in pages, lists, searches and the API."""

from collections.abc import Iterable
from typing import Any

import django_tables2 as tables
from django.db.models import Model, Q
from django.db.models.fields.json import KeyTextTransform

from trunkline.accounts.custom_fields.models import CustomField
from trunkline.infrastructure.folding import Mentions
from trunkline.web.filters import SearchFilterSet

MOST_MATCHES_LISTED = 500


def fields_on(model: type[Model], *, for_customer: bool = False) -> list[CustomField]:
    fields = CustomField.objects.filter(is_active=True, applies_to=model._meta.model_name)
    return list(fields.filter(is_shown=True) if for_customer else fields)


def fields_seen_by(user: Any, model: type[Model]) -> list[CustomField]:
    return fields_on(model, for_customer=user.customer_id is not None)


def under_offer(fields: Iterable[CustomField], offer_key: str) -> list[CustomField]:
    return [each for each in fields if each.offer_key in ("", offer_key)]


def filled_in(fields: Iterable[CustomField], record: Any) -> list[tuple[str, str]]:
    """Labels and values, for a page or a document."""
    return [(each.label, shown) for each in fields if (shown := each.shown_for(record))]


class CustomColumn(tables.Column):
    def __init__(self, field: CustomField) -> None:
        super().__init__(field.label, accessor="pk", orderable=False)
        self.field = field

    def render(self, record: Any) -> str:
        return self.field.shown_for(record) or "—"

    def value(self, record: Any) -> object:
        is_flag = self.field.kind == CustomField.Kind.FLAG
        return self.field.shown_for(record) if is_flag else self.field.value_in(record)


def custom_columns(user: Any, model: type[Model], is_export: bool) -> list[tuple[str, Any]]:
    """An export has every field, and a page those that an admin has chosen for lists."""
    fields = (each for each in fields_seen_by(user, model) if is_export or each.is_listed)
    return [(f"custom_{each.key}", CustomColumn(each)) for each in fields]


class CustomSearch(SearchFilterSet):
    """A search that also looks in the custom fields that its user sees."""

    def matching(self, word: str) -> Q:
        if not hasattr(self, "_searched"):
            user, model = getattr(self.request, "user", None), self.queryset.model
            self._searched = fields_seen_by(user, model) if user else []
        if not self._searched:
            return super().matching(word)
        values = (KeyTextTransform(each.key, "custom_fields") for each in self._searched)
        has_it = Q(*(Mentions(value, word) for value in values), _connector=Q.OR)
        # Looked up first, so that the other columns keep their index.
        rows = self.queryset.filter(has_it).order_by().values_list("pk", flat=True)
        found = list(rows[: MOST_MATCHES_LISTED + 1])
        is_few = len(found) <= MOST_MATCHES_LISTED
        return super().matching(word) | (Q(pk__in=found) if is_few else has_it)
