"""A page's form as an endpoint's request body, so that both take and check the same input."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar, cast

from django import forms
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from trunkline.core.api.serializers import valid_body
from trunkline.core.errors import InvalidFields

FormT = TypeVar("FormT", bound=forms.BaseForm)


@extend_schema_field(OpenApiTypes.DATETIME)
class MomentText(serializers.CharField):
    """Left for the form to read, since a time without an offset is the offer's local time."""


@cache
def serializer_for(form_class: Any) -> type[serializers.Serializer]:
    declared = {name: _api_field(field) for name, field in form_class.base_fields.items()}
    return type(
        form_class.__name__.removesuffix("Form") + "Input", (serializers.Serializer,), declared
    )


def valid_form(request: Request, build: Callable[..., FormT]) -> FormT:
    """The form bound to the request's body. Fields left out keep the form's initial values."""
    blank = build()
    body = valid_body(serializer_for(cast(Any, type(blank))), request, partial=True)
    # Dropping it would, for one, turn a customer's "private" note into a public one.
    if withheld := [name for name, value in body.items() if value and name not in blank.fields]:
        raise InvalidFields(dict.fromkeys(withheld, _("You cannot set this field.")))
    data = {field.name: field.value() for field in blank} | body
    form = build(data=data, files=request.FILES)
    if not form.is_valid():
        errors: Mapping[str, Any] = form.errors
        raise serializers.ValidationError({name: list(texts) for name, texts in errors.items()})
    return form


def _api_field(field: forms.Field) -> serializers.Field:
    options: dict[str, Any] = {
        "required": field.required and field.initial is None,
        "help_text": field.help_text or field.label,
    }
    nullable = {**options, "allow_null": not field.required}
    match field:
        case forms.BooleanField():
            return serializers.BooleanField(**options)
        case forms.FileField() if field.widget.allow_multiple_selected:
            return serializers.ListField(child=serializers.FileField(), **options)
        case forms.FileField():
            return serializers.FileField(**options)
        case forms.ModelMultipleChoiceField():
            return serializers.ListField(child=_key_field(field), **options)
        case forms.MultipleChoiceField():
            return serializers.ListField(child=serializers.CharField(), **options)
        case forms.ModelChoiceField():
            return _key_field(field, **nullable)
        case forms.ChoiceField() if isinstance(field.choices, list) and field.choices:
            return serializers.ChoiceField(field.choices, **options)
        case forms.DecimalField():
            return serializers.DecimalField(field.max_digits, field.decimal_places, **nullable)
        case forms.IntegerField():
            return serializers.IntegerField(**nullable)
        case forms.DateTimeField():
            return MomentText(**nullable)
        case forms.DateField():
            return serializers.DateField(**nullable)
    return serializers.CharField(allow_blank=not field.required, **options)


def _key_field(field: forms.ModelChoiceField, **options: Any) -> serializers.Field:
    if field.to_field_name not in (None, "id"):
        return serializers.CharField(**options)
    return serializers.IntegerField(**options)
