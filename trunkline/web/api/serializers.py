from decimal import Decimal
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.core import fields, formatting
from trunkline.core.money import minor_digits, trimmed
from trunkline.infrastructure.changes.queries import last_changes
from trunkline.infrastructure.changes.watching import is_watched
from trunkline.web.addresses import address


@extend_schema_field({"type": "string", "format": "decimal"})
class DecimalString(serializers.ReadOnlyField):
    # An amount gets the decimals of the currency of the record that shows it.

    def __init__(self, *args: Any, is_amount: bool = True, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_amount = is_amount

    def to_representation(self, value: Any) -> str:
        places = minor_digits(self.context.get("currency", ""))
        # Amounts are read with two, and a rate for each unit may rightly have more.
        is_other = self.is_amount and places != 2
        return f"{trimmed(Decimal(value), keep=places) if is_other else value:f}"


class InCurrency(serializers.Serializer):
    # Its amounts follow its `currency` field. A docstring would describe every heir in the schema.

    def to_representation(self, instance: Any) -> Any:
        if "currency" in self.fields:
            self.context["currency"] = self.fields["currency"].get_attribute(instance)
        return super().to_representation(instance)


class Minutes(serializers.IntegerField):
    def to_representation(self, value: Any) -> int:
        return formatting.whole_minutes(value)


class StepSerializer(serializers.Serializer):
    text = serializers.CharField(source="__str__")
    clause = serializers.CharField()


class PricedLineSerializer(serializers.Serializer):
    key = serializers.CharField()
    description = serializers.CharField(source="label")
    recurrence = serializers.ChoiceField(["one_off", "monthly", "yearly"])
    amount = DecimalString()
    list_price = DecimalString(allow_null=True, help_text="Beside an agreed price.")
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


class RecordSerializer(InCurrency, serializers.ModelSerializer):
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
            is_amount = isinstance(model_field, fields.MoneyField)
            return DecimalString, {"allow_null": model_field.null, "is_amount": is_amount}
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
