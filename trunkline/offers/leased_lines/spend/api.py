from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.leased_lines.spend.queries import spend_for, valuation_of
from trunkline.offers.leased_lines.spend.views import SPEND_ACTIONS, SpendFilters
from trunkline.web.api.serializers import DecimalString, StepSerializer, url_of


class SpendSerializer(SubjectSerializer):
    url = url_of("spend")

    class Meta:
        model = SpendMonth
        fields = [*SubjectSerializer.COMMON, "status", "first_day", "retail", "yearly", "band"]


class ValuationSerializer(serializers.Serializer):
    yearly = DecimalString()
    threshold = DecimalString()
    band = serializers.CharField()
    explanation = StepSerializer(source="steps", many=True)


class SpendDetailSerializer(SubjectDetails, SpendSerializer):
    valuation = serializers.SerializerMethodField()

    class Meta(SpendSerializer.Meta):
        fields = [*SpendSerializer.Meta.fields, "valuation", *SubjectDetails.DETAILS]

    @extend_schema_field(ValuationSerializer)
    def get_valuation(self, month: SpendMonth) -> object:
        return ValuationSerializer(valuation_of(month)).data


class SpendViewSet(SubjectViewSet):
    """Each month's spend on digital leased lines. `valuation` also covers the open month."""

    action_set = SPEND_ACTIONS
    serializer_class = SpendSerializer
    detail_serializer_class = SpendDetailSerializer
    filterset_class = SpendFilters

    def visible(self) -> QuerySet[SpendMonth]:
        return spend_for(self.user)
