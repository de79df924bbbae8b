from django.db.models import QuerySet

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.sla.models import Penalty
from trunkline.sla.penalties.actions import PENALTY_ACTIONS
from trunkline.sla.penalties.queries import penalties_for
from trunkline.sla.penalties.tables import PenaltyFilters
from trunkline.web.api.serializers import StepSerializer, reference_to, url_of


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


class PenaltyViewSet(SubjectViewSet):
    """What the provider owes for missed service levels."""

    action_set = PENALTY_ACTIONS
    serializer_class = PenaltySerializer
    detail_serializer_class = PenaltyDetailSerializer
    filterset_class = PenaltyFilters

    def visible(self) -> QuerySet[Penalty]:
        return penalties_for(self.user).select_related("order", "service", "ticket")
