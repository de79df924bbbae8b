from django.db.models import QuerySet

from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.differences.views import (
    DIFFERENCE_ACTIONS,
    DifferenceFilters,
    differences_for,
)
from trunkline.billing.models import Difference
from trunkline.web.api.serializers import DecimalString, StepSerializer, url_of


class DifferenceSerializer(SubjectSerializer):
    url = url_of("difference")
    amount = DecimalString()

    class Meta:
        model = Difference
        fields = [
            *SubjectSerializer.COMMON,
            *("status", "label", "found_on", "recorded", "recomputed", "amount"),
        ]


class DifferenceDetailSerializer(SubjectDetails, DifferenceSerializer):
    explanation = StepSerializer(source="steps", many=True)

    class Meta(DifferenceSerializer.Meta):
        fields = [*DifferenceSerializer.Meta.fields, "explanation", *SubjectDetails.DETAILS]


class DifferenceViewSet(SubjectViewSet):
    """Amounts on the books that are not what the recorded facts come to. A penalty is negative."""

    permission = Permission.OVERSEE
    action_set = DIFFERENCE_ACTIONS
    serializer_class = DifferenceSerializer
    detail_serializer_class = DifferenceDetailSerializer
    filterset_class = DifferenceFilters

    def visible(self) -> QuerySet[Difference]:
        return differences_for(self.user)
