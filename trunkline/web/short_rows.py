from typing import TypeVar

from django.db.models import JSONField, Model, QuerySet, TextField

RowT = TypeVar("RowT", bound=Model)


def short_rows(rows: QuerySet[RowT], *also: str) -> QuerySet[RowT]:
    """For a list: without long texts and working, and of related rows only what `also` names."""
    fields = rows.model._meta.concrete_fields
    short = [field.name for field in fields if not isinstance(field, JSONField | TextField)]
    return rows.only(*short, *also)
