from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.core.api.serializers import RecordSerializer, StepSerializer, reference_to, url_of
from trunkline.sla.models import Delay, Penalty


class DelaySerializer(RecordSerializer):
    cause = serializers.CharField(source="cause_key")
    author = serializers.CharField(allow_null=True)

    class Meta:
        model = Delay
        fields = [
            "id",
            "cause",
            "reason",
            "new_due",
            "started_on",
            "ended_on",
            "author",
            "recorded_at",
        ]


class PenaltySerializer(SubjectSerializer):
    url = url_of("penalty")
    order = reference_to(allow_null=True)
    service = reference_to(allow_null=True)
    ticket = reference_to(allow_null=True)

    class Meta:
        model = Penalty
        fields = [
            *SubjectSerializer.COMMON,
            "kind",
            "status",
            "label",
            "order",
            "service",
            "ticket",
            "arose_on",
            "amount",
            "credited",
            "claim_until",
        ]


class PenaltyDetailSerializer(SubjectDetails, PenaltySerializer):
    explanation = StepSerializer(source="steps", many=True)
    statements = reference_to(many=True)

    class Meta(PenaltySerializer.Meta):
        fields = [
            *PenaltySerializer.Meta.fields,
            "monthly_fee",
            "price_list",
            "explanation",
            "statements",
            *SubjectDetails.DETAILS,
        ]
