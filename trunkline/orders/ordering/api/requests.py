"""The bodies of orders. One serializer checks all products'; the schema shows each product's."""

from collections.abc import Iterator
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.activity.api.keying_in import with_receipt
from trunkline.core.money import MOST_DIGITS
from trunkline.orders.ordering.operations import Intent
from trunkline.orders.products.registry import PRODUCTS
from trunkline.web.api.inputs import SchemaField
from trunkline.web.api.openapi.shapes import AnyOf

# The schema is the same for every installation. Own products have theirs at `products/`.
_PRODUCTS = [each for each in PRODUCTS.in_code().values() if not each.is_negotiated]
_CODED_KEY = {"type": "string", "enum": [product.key for product in _PRODUCTS]}
_OWN_KEY = {"type": "string", "not": {"enum": _CODED_KEY["enum"]}}


@extend_schema_field({"anyOf": [_CODED_KEY, _OWN_KEY]})
class _ProductField(serializers.CharField):
    pass


@extend_schema_field(_OWN_KEY)
class _OwnProductField(serializers.CharField):
    pass


def _shown_total() -> serializers.DecimalField:
    return serializers.DecimalField(
        max_digits=15,
        decimal_places=MOST_DIGITS,
        required=False,
        help_text="From `price/`. If that total has risen since, nothing is ordered.",
    )


class PriceRequestSerializer(with_receipt()):  # type: ignore[misc]
    product = _ProductField(max_length=60, help_text="A key from `products/`.")
    agreement = serializers.IntegerField(
        required=False, help_text="Needed from staff, and if several of yours cover the product."
    )
    answers = serializers.DictField(help_text="Any of the product's, each of them well formed.")

    def validate_product(self, key: str) -> str:
        if (product := PRODUCTS.get(key)) is None or product.is_negotiated:
            message = serializers.ChoiceField.default_error_messages["invalid_choice"]
            raise serializers.ValidationError(message.format(input=key), "invalid_choice")
        return key


class RevisionSerializer(with_receipt()):  # type: ignore[misc]
    answers = serializers.DictField(help_text="Any of the product's, each of them well formed.")
    intent = serializers.ChoiceField([intent.value for intent in Intent])
    customer_reference = serializers.CharField(max_length=60, allow_blank=True, default="")
    shown_price_list = serializers.IntegerField(
        required=False, help_text="From `price/`. If prices have changed since, nothing is stored."
    )
    shown_one_off = _shown_total()
    shown_monthly = _shown_total()


class SubmissionSerializer(PriceRequestSerializer, RevisionSerializer):
    pass


def _variant(name: str, base: type[serializers.Serializer], **fields: object) -> type:
    return type(name, (base,), fields)


def _intents(*intents: Intent) -> serializers.ChoiceField:
    return serializers.ChoiceField([intent.value for intent in intents])


def _for_each_product(suffix: str, base: Any, **fields: Any) -> Iterator[type]:
    for product in _PRODUCTS:
        yield _variant(
            product.key.title().replace("_", "").replace(".", "") + suffix,
            base,
            __doc__=f"{product.name}. {product.summary}",
            product=serializers.ChoiceField([product.key]),
            answers=SchemaField(product.schema),
            **fields,
        )
    own = "A product of an own offer. `products/` gives the schema of its answers."
    yield _variant(f"OwnProduct{suffix}", base, __doc__=own, product=_OwnProductField(), **fields)


_FIRM = _intents(Intent.QUOTE, Intent.ORDER)

PRICE_REQUESTS = AnyOf("Price", _for_each_product("Price", PriceRequestSerializer))
SUBMISSIONS = AnyOf(
    "Submission",
    [
        *_for_each_product("Submission", SubmissionSerializer, intent=_FIRM),
        _variant("DraftSubmission", SubmissionSerializer, intent=_intents(Intent.DRAFT)),
    ],
)
REVISIONS = AnyOf(
    "Revision",
    [
        _variant(
            "FirmRevision",
            RevisionSerializer,
            intent=_FIRM,
            answers=SchemaField(*dict.fromkeys(product.schema for product in _PRODUCTS)),
        ),
        _variant("DraftRevision", RevisionSerializer, intent=_intents(Intent.DRAFT)),
    ],
)
