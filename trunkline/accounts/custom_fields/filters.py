"""A filter for each custom field that a list's user sees."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django import forms
from django.db.models import DecimalField, Q, QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.custom_fields.queries import fields_seen_by
from trunkline.web.filters import STANDARD_FILTERS, FilteredList, StandardFilter, field_at

Kind = CustomField.Kind
_ENDS = (("from", "gte", _("{column}, from")), ("to", "lte", _("{column}, up to")))


def _filters(listed: FilteredList) -> dict[str, StandardFilter]:
    if listed.user is None or not field_at(listed.model, "custom_fields"):
        return {}
    fields = fields_seen_by(listed.user, listed.model)
    return dict(each for field in fields for each in _filters_of(field))


def _filters_of(field: CustomField) -> Iterator[tuple[str, StandardFilter]]:
    name, options = f"custom_{field.key}", dict[str, Any](label=field.label, required=False)
    if field.kind in (Kind.NUMBER, Kind.DATE):
        for end, lookup, text in _ENDS:
            options["label"] = format_lazy(text, column=field.label)
            asked = (
                forms.DateField(**options)
                if field.kind == Kind.DATE
                else forms.DecimalField(max_digits=24, decimal_places=6, **options)
            )
            yield f"{name}_{end}", StandardFilter(asked, partial(_narrow, field, lookup))
    elif field.kind == Kind.TEXT:
        text_box = forms.CharField(max_length=200, **options)
        yield name, StandardFilter(text_box, partial(_narrow, field, "mentions"))
    else:
        is_flag = field.kind == Kind.FLAG
        flags: Any = [("yes", _("yes")), ("no", _("no"))]
        choices = flags if is_flag else [(each, each) for each in field.options]
        menu = forms.ChoiceField(choices=[("", _("Anything")), *choices], **options)
        narrow = partial(_by_flag, field) if is_flag else partial(_narrow, field, "exact")
        yield name, StandardFilter(menu, narrow)


def _narrow(field: CustomField, lookup: str, rows: QuerySet[Any], value: object) -> QuerySet[Any]:
    is_number = field.kind == Kind.NUMBER
    kind: Any = DecimalField(max_digits=40, decimal_places=12) if is_number else TextField()
    stored = Cast(KeyTextTransform(field.key, "custom_fields"), kind)
    rows = rows.alias(custom_value=stored)
    return rows.filter(Q((f"custom_value__{lookup}", value if is_number else str(value))))


def _by_flag(field: CustomField, rows: QuerySet[Any], answer: str) -> QuerySet[Any]:
    ticked = rows.model._base_manager.filter(Q((f"custom_fields__{field.key}__exact", True)))
    return rows.filter(pk__in=ticked) if answer == "yes" else rows.exclude(pk__in=ticked)


STANDARD_FILTERS.append(_filters)
