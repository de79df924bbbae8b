from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from trunkline.core import fields, formatting
from trunkline.core.errors import InvalidFields


@extend_schema_field({"type": "string", "format": "decimal"})
class DecimalString(serializers.ReadOnlyField):
    def to_representation(self, value: Any) -> str:
        return f"{value:f}"


class Minutes(serializers.IntegerField):
    def to_representation(self, value: Any) -> int:
        return formatting.whole_minutes(value)


class StepSerializer(serializers.Serializer):
    text = serializers.CharField(source="__str__")
    clause = serializers.CharField()


class PricedLineSerializer(serializers.Serializer):
    key = serializers.CharField()
    description = serializers.CharField(source="label")
    recurrence = serializers.ChoiceField(["one_off", "monthly"])
    amount = DecimalString()
    explanation = StepSerializer(source="steps", many=True)


class FigureSerializer(serializers.Serializer):
    amount = DecimalString()
    explanation = StepSerializer(source="steps", many=True)


class RecordSerializer(serializers.ModelSerializer):
    """Describes a record. Serializers only read: every write goes through an operation."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        fields.ExactField: DecimalString,
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, fields.PhraseField):
            return serializers.CharField, {"allow_null": model_field.null}
        if isinstance(model_field, fields.ExactField):
            return DecimalString, {"allow_null": model_field.null}
        return super().build_standard_field(field_name, model_field)


def url_of(view_name: str, lookup_field: str = "reference") -> serializers.HyperlinkedIdentityField:
    return serializers.HyperlinkedIdentityField(
        f"api:{view_name}-detail", lookup_field=lookup_field
    )


def reference_to(**kwargs: Any) -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField(slug_field="reference", read_only=True, **kwargs)


def valid_body(
    serializer_class: type[serializers.Serializer], request: Request, *, partial: bool = False
) -> dict[str, Any]:
    """A misspelt field is refused, not ignored."""
    body = serializer_class(data=request.data, partial=partial)
    body.is_valid(raise_exception=True)
    if unknown := [name for name in request.data if name not in body.fields]:
        raise InvalidFields(dict.fromkeys(unknown, _("There is no such field.")))
    return dict(body.validated_data)
