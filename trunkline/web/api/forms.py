"""A page's form as an endpoint's request body, so that both take and check the same input.

A form names in `prefilled` the required fields that it may fill in or drop once it knows its
subject. The schema does not call those required.

A form whose fields depend on its subject names their `groups`, each with its description. The
field "details.floor" is then `{"details": {"floor": ...}}` in a body.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar, cast

from django import forms
from django.utils.choices import CallableChoiceIterator
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from trunkline.core.errors import InvalidFields
from trunkline.web.api.inputs import valid_body

FormT = TypeVar("FormT", bound=forms.BaseForm)


@extend_schema_field(OpenApiTypes.DATETIME)
class MomentText(serializers.CharField):
    """A time in an API request.

    Left for the form to read, since a time without an offset is the offer's local time.
    """


@extend_schema_field(
    {"type": "object", "additionalProperties": {"type": ["string", "boolean", "number", "null"]}}
)
class GroupField(serializers.DictField):
    """Plain values by name, which the form then checks."""

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if nested := [name for name, value in values.items() if isinstance(value, dict | list)]:
            raise serializers.ValidationError({name: [_("Give a text.")] for name in nested})
        return {
            name: value if value is None or isinstance(value, bool) else str(value)
            for name, value in values.items()
        }


class LiveChoiceField(serializers.ChoiceField):
    """For choices that can grow while the process runs, as the offers do.

    Its refusal does not list them, since some are not for everyone to know.
    """

    def __init__(self, ask: Callable[[], Any], **options: Any) -> None:
        super().__init__(ask(), **options)
        self.ask = ask

    def to_internal_value(self, data: Any) -> Any:
        if data == "" and self.allow_blank:
            return ""
        if data not in [key for key, _label in self.ask()]:
            raise serializers.ValidationError(
                _("“%(name)s” is unknown here.") % {"name": str(data)[:80]}
            )
        return data


def choice_field(choices: Any, **options: Any) -> serializers.ChoiceField:
    source = choices
    while not isinstance(source, CallableChoiceIterator) and hasattr(source, "choices"):
        source = source.choices
    if callable(ask := getattr(source, "func", source)):
        return LiveChoiceField(ask, **options)
    return serializers.ChoiceField([each for each in choices if each[0] != ""], **options)


@cache
def serializer_for(form_class: Any) -> type[serializers.Serializer]:
    prefilled = getattr(form_class, "prefilled", ())
    declared = {
        name: api_field(field, is_prefilled=name in prefilled)
        for name, field in form_class.base_fields.items()
    }
    for name, text in getattr(form_class, "groups", {}).items():
        declared[name] = GroupField(required=False, help_text=text)
    return type(
        form_class.__name__.removesuffix("Form") + "Input",
        (serializers.Serializer,),
        {"__module__": form_class.__module__, **declared},
    )


def valid_form(request: Request, build: Callable[..., FormT], part: Any = None) -> FormT:
    """The form bound to the request's body. Fields left out keep the form's initial values."""
    blank = build()
    body = valid_body(serializer_for(cast(Any, type(blank))), request, partial=True, part=part)
    for group in getattr(blank, "groups", ()):
        grouped = {f"{group}.{name}": value for name, value in body.pop(group, {}).items()}
        if unknown := [name for name in grouped if name not in blank.fields]:
            raise InvalidFields(dict.fromkeys(unknown, _("There is no such field.")))
        body |= grouped
    # Dropping it would, for one, turn a customer's "private" note into a public one.
    if withheld := [name for name, value in body.items() if value and name not in blank.fields]:
        raise InvalidFields(dict.fromkeys(withheld, _("You cannot set this field.")))
    data = {field.name: field.value() for field in blank} | body
    form = build(data=data, files=request.FILES)
    if not form.is_valid():
        errors: Mapping[str, Any] = form.errors
        raise serializers.ValidationError({name: list(texts) for name, texts in errors.items()})
    return form


def api_field(field: forms.Field, *, is_prefilled: bool = False) -> serializers.Field:
    options: dict[str, Any] = {
        "required": field.required and field.initial is None and not is_prefilled,
        "help_text": field.help_text or field.label,
    }
    nullable = {**options, "allow_null": not field.required}
    listed = {**options, "allow_empty": not field.required}
    text = {**options, "allow_blank": not field.required}
    length: dict[str, Any] = {"max_length": getattr(field, "max_length", None)}
    match field:
        case forms.BooleanField():
            return serializers.BooleanField(**options)
        case forms.FileField() if field.widget.allow_multiple_selected:
            return serializers.ListField(child=serializers.FileField(), **options)
        case forms.FileField():
            return serializers.FileField(**options)
        case forms.ModelMultipleChoiceField():
            return serializers.ListField(child=_key_field(field), **listed)
        case forms.MultipleChoiceField():
            return serializers.ListField(child=_choice_field(field), **listed)
        case forms.ModelChoiceField():
            return _key_field(field, **nullable)
        case forms.ChoiceField():
            return _choice_field(field, **text)
        case forms.DecimalField():
            return serializers.DecimalField(
                field.max_digits, field.decimal_places, **_limits(field), **nullable
            )
        case forms.IntegerField():
            return serializers.IntegerField(**_limits(field), **nullable)
        case forms.DateTimeField():
            return MomentText(**nullable)
        case forms.DateField():
            return serializers.DateField(**nullable)
        case forms.EmailField():
            return serializers.EmailField(**length, **text)
    return serializers.CharField(**length, **text, style={"has_a_form": True})


def _limits(field: forms.IntegerField) -> dict[str, Any]:
    return {"min_value": field.min_value, "max_value": field.max_value}


def _choice_field(field: Any, **options: Any) -> serializers.Field:
    """Choices that depend on the subject are not known yet: its `actions/` tells them."""
    if any(key != "" for key, _label in field.choices):
        return choice_field(field.choices, **options)
    if getattr(field, "coerce", None) is int:
        options.pop("allow_blank", None)
        return serializers.IntegerField(**options)
    return serializers.CharField(**options)


def _key_field(field: forms.ModelChoiceField, **options: Any) -> serializers.Field:
    if field.to_field_name not in (None, "id"):
        return serializers.CharField(**options)
    return serializers.IntegerField(**options)
