from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.interconnect.choices import Period
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.traffic.actions import TRAFFIC_ACTIONS, traffic_for
from trunkline.offers.interconnect.traffic.report import TrafficReport
from trunkline.offers.interconnect.traffic.views import TrafficFilters, traffic_file
from trunkline.web.api.openapi.files import CSV, PDF, XLSX, file_of
from trunkline.web.api.serializers import DecimalString, url_of
from trunkline.web.api.views import Download


def _by_period(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.IntegerField(), help_text="Seconds in T1, T2 and T3.", **options
    )


class ComparisonSerializer(serializers.Serializer):
    day = serializers.DateField(allow_null=True)
    provider = _by_period(source="ours")
    operator = _by_period(source="theirs", allow_null=True)
    differences = _by_period(allow_null=True)
    lone_calls = serializers.IntegerField(help_text="The calls that only one side has.")


class TrafficLineSerializer(serializers.Serializer):
    period = serializers.ChoiceField(Period.choices)
    seconds = serializers.IntegerField()
    price = DecimalString()
    amount = DecimalString(source="figure.amount")


class TrafficSerializer(SubjectSerializer):
    url = url_of("traffic")
    month = serializers.CharField()

    class Meta:
        model = TrafficMonth
        fields = [
            *SubjectSerializer.COMMON,
            "month",
            "status",
            "exchanged_on",
            "calls",
            "without_a_number",
            "erlangs",
            "amount",
        ]


class TrafficDetailSerializer(SubjectDetails, TrafficSerializer):
    lines = TrafficLineSerializer(many=True)
    comparison = serializers.SerializerMethodField(help_text="Each day, and last the whole month.")

    class Meta(TrafficSerializer.Meta):
        fields = [*TrafficSerializer.Meta.fields, "lines", "comparison", *SubjectDetails.DETAILS]

    @extend_schema_field(ComparisonSerializer(many=True))
    def get_comparison(self, month: TrafficMonth) -> object:
        report = TrafficReport(month)
        return ComparisonSerializer([*report.days, report.total], many=True).data


class TrafficViewSet(SubjectViewSet):
    """Each month's terminated calls."""

    action_set = TRAFFIC_ACTIONS
    serializer_class = TrafficSerializer
    detail_serializer_class = TrafficDetailSerializer
    filterset_class = TrafficFilters

    def visible(self) -> QuerySet[TrafficMonth]:
        return traffic_for(self.user)


class TrafficDownload(Download):
    permission = Permission.VIEW
    kind = "pdf"

    @extend_schema(responses=file_of(PDF, XLSX, CSV))
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """The report as PDF or xlsx, or as CSV the calls that only one side has."""
        return traffic_file(self.user, reference, self.kind)
