from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.core import fields, formatting
from trunkline.infrastructure.changes.queries import last_changes
from trunkline.infrastructure.changes.watching import is_watched
from trunkline.web.addresses import address


@extend_schema_field({"type": "string", "format": "decimal"})
class DecimalString(serializers.ReadOnlyField):
    def to_representation(self, value: object) -> str:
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


class UpdatedAt(serializers.DateTimeField):
    def get_attribute(self, record: Any) -> Any:
        """One query serves all the rows of a list."""
        known = self.context.setdefault("last_changes", {})
        if record not in known:
            shown: Any = self.root.instance
            is_row = isinstance(shown, list) and record in shown
            known |= last_changes(shown if is_row else [record])
        return known[record]


class RecordSerializer(serializers.ModelSerializer):
    """Describes a record. Serializers only read: every write goes through an operation."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        fields.ExactField: DecimalString,
    }

    def get_fields(self) -> dict[str, serializers.Field]:
        shown = super().get_fields()
        if "url" in shown and is_watched(self.Meta.model):
            shown["updated_at"] = UpdatedAt(read_only=True)
        return shown

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if isinstance(model_field, fields.PhraseField):
            return serializers.CharField, {"allow_null": model_field.null}
        if isinstance(model_field, fields.ExactField):
            return DecimalString, {"allow_null": model_field.null}
        return super().build_standard_field(field_name, model_field)


class OwnUrl(serializers.HyperlinkedIdentityField):
    def to_representation(self, record: Any) -> Any:
        return self._origin + address(str(self.view_name), getattr(record, self.lookup_field))

    @cached_property
    def _origin(self) -> str:
        return self.context["request"].build_absolute_uri("/").removesuffix("/")


def url_of(view_name: str, lookup_field: str = "reference") -> OwnUrl:
    return OwnUrl(f"api:{view_name}-detail", lookup_field=lookup_field)


def reference_to(**kwargs: Any) -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField(slug_field="reference", read_only=True, **kwargs)
