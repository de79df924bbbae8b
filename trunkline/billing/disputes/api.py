from django.db.models import QuerySet
from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.disputes.views import DISPUTE_ACTIONS, DisputeFilters, disputes_for
from trunkline.billing.models import Dispute
from trunkline.web.api.serializers import reference_to, url_of


class DisputeSerializer(SubjectSerializer):
    url = url_of("dispute")
    invoice = reference_to()
    line = serializers.IntegerField(source="line.position")

    class Meta:
        model = Dispute
        fields = [
            *SubjectSerializer.COMMON,
            *("status", "invoice", "line", "opened_on", "amount", "withheld"),
        ]


class DisputeDetailSerializer(SubjectDetails, DisputeSerializer):
    credit_note = reference_to(allow_null=True)

    class Meta(DisputeSerializer.Meta):
        fields = [
            *DisputeSerializer.Meta.fields,
            *("reason", "answer", "credit_note"),
            *SubjectDetails.DETAILS,
        ]


class DisputeViewSet(SubjectViewSet):
    """Objections to invoice lines. One is opened with its invoice's `dispute` action."""

    action_set = DISPUTE_ACTIONS
    serializer_class = DisputeSerializer
    detail_serializer_class = DisputeDetailSerializer
    filterset_class = DisputeFilters

    def visible(self) -> QuerySet[Dispute]:
        return disputes_for(self.user)
