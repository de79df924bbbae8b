from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.billing.copies import PartyCopy
from trunkline.billing.models import Allocation, Document, Line
from trunkline.billing.operations.runs import Outcome
from trunkline.core.api.serializers import (
    DecimalString,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)

_TOTALS = ["net", "vat", "total", "set_off", "amount_due"]


@extend_schema_field(PartyCopy.model_json_schema())
class PartyCopyField(serializers.ReadOnlyField):
    def to_representation(self, value: PartyCopy) -> Any:
        return value.model_dump()


class VatBandSerializer(serializers.Serializer):
    rate = DecimalString(allow_null=True)
    base = DecimalString()
    vat = DecimalString()


class LineSerializer(RecordSerializer):
    explanation = StepSerializer(source="steps", many=True)

    class Meta:
        model = Line
        fields = [
            "item_reference",
            "heading",
            "description",
            "first_day",
            "last_day",
            "amount",
            "vat_rate",
            "price_list",
            "explanation",
        ]


class AllocationSerializer(RecordSerializer):
    credit = reference_to()

    class Meta:
        model = Allocation
        fields = ["credit", "amount"]


class DocumentSerializer(SubjectSerializer):
    url = url_of("invoice")
    pdf = serializers.HyperlinkedIdentityField("api:invoice-pdf", lookup_field="reference")
    amount_due = DecimalString()

    class Meta:
        model = Document
        fields = [*SubjectSerializer.COMMON, "pdf", "kind", "issued_on", "due_on", *_TOTALS]


class DocumentDetailSerializer(SubjectDetails, DocumentSerializer):
    seller = PartyCopyField()
    buyer = PartyCopyField()
    vat_bands = VatBandSerializer(many=True)
    legal_wording = serializers.ListField(child=serializers.CharField())
    lines = LineSerializer(many=True)
    reduced_by = AllocationSerializer(many=True)

    class Meta(DocumentSerializer.Meta):
        fields = [
            *DocumentSerializer.Meta.fields,
            "seller",
            "buyer",
            "vat_treatment",
            "vat_bands",
            "stamp_duty",
            "legal_wording",
            "lines",
            "reduced_by",
            *SubjectDetails.DETAILS,
        ]


class DraftTotalsSerializer(RecordSerializer):
    customer = serializers.CharField()
    amount_due = DecimalString()

    class Meta:
        model = Document
        fields = ["reference", "kind", "agreement", "customer", "currency", *_TOTALS]


class DraftSerializer(serializers.Serializer):
    document = DraftTotalsSerializer(help_text="The reference is empty in a preview.")
    lines = LineSerializer(many=True)


class SetAsideSerializer(serializers.Serializer):
    account = serializers.CharField()
    reason = serializers.CharField()


class OutcomeSerializer(serializers.Serializer):
    date = serializers.DateField(source="today")
    documents = DraftSerializer(source="drafts", many=True)
    set_aside = serializers.SerializerMethodField()

    @extend_schema_field(SetAsideSerializer(many=True))
    def get_set_aside(self, outcome: Outcome) -> Any:
        return [{"account": str(account), "reason": why} for account, why in outcome.set_aside]
