from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.offers.mobile.fleet.queries import cost_centres, waiting_of
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.web.api.serializers import (
    DecimalString,
    PricedLineSerializer,
    RecordSerializer,
    reference_to,
    url_of,
)


class FleetSerializer(SubjectSerializer):
    url = url_of("fleet")

    class Meta:
        model = FleetPeriod
        fields = [*SubjectSerializer.COMMON, "status", "first_day", "sims", "total"]


class CostCentreSerializer(serializers.Serializer):
    cost_centre = serializers.CharField()
    sims = serializers.IntegerField()
    amount = DecimalString()


class WaitingSerializer(serializers.Serializer):
    why = serializers.CharField()
    reason = serializers.CharField()
    what = serializers.CharField()
    records = serializers.IntegerField()


class FleetDetailSerializer(SubjectDetails, FleetSerializer):
    lines = PricedLineSerializer(many=True)
    cost_centres = serializers.SerializerMethodField()
    waiting = serializers.SerializerMethodField(help_text="For staff only.")

    class Meta(FleetSerializer.Meta):
        fields = [
            *FleetSerializer.Meta.fields,
            "lines",
            "cost_centres",
            "waiting",
            *SubjectDetails.DETAILS,
        ]

    @extend_schema_field(CostCentreSerializer(many=True))
    def get_cost_centres(self, period: FleetPeriod) -> object:
        return CostCentreSerializer(cost_centres(period), many=True).data

    @extend_schema_field(WaitingSerializer(many=True))
    def get_waiting(self, period: FleetPeriod) -> object:
        return waiting_of(period, self.context["request"].user)


class SimBillSerializer(RecordSerializer):
    service = reference_to()

    class Meta:
        model = SimBill
        exclude = ["id", "period", "working"]


class UsageRecordSerializer(serializers.Serializer):
    started_at = serializers.DateTimeField()
    type = serializers.CharField()
    other_number = serializers.CharField()
    visited_country = serializers.CharField()
    quantity = serializers.IntegerField()
    tariff_line = serializers.CharField()


class SimUsageSerializer(serializers.Serializer):
    lines = PricedLineSerializer(many=True)
    records = UsageRecordSerializer(many=True)
