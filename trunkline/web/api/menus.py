"""What a page's form would offer now: its choices, and what it fills in."""

from collections.abc import Iterator

from django import forms
from rest_framework import serializers


class OptionSerializer(serializers.Serializer):
    value = serializers.JSONField()
    label = serializers.CharField()  # type: ignore[assignment]


class QuestionSerializer(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    is_required = serializers.BooleanField()
    default = serializers.JSONField(help_text="What is taken if you leave it out.")
    choices = OptionSerializer(many=True, allow_null=True)


def questions_of(form: forms.BaseForm) -> Iterator[dict[str, object]]:
    for bound in form:
        default = bound.field.prepare_value(bound.initial)
        is_plain = default is None or isinstance(default, int | str | list)
        yield {
            "name": bound.name,
            "label": bound.label,
            "is_required": bound.field.required and default is None,
            "default": default if is_plain else getattr(default, "isoformat", default.__str__)(),
            "choices": options_of(bound.field),
        }


def options_of(field: forms.Field) -> list[dict[str, object]] | None:
    choices = getattr(field.widget, "choices", None)
    if choices is None:
        return None
    # A choice among records wraps its key.
    options = ((getattr(value, "value", value), label) for value, label in choices)
    return [{"value": value, "label": label} for value, label in options if value != ""]
