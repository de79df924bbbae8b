from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.core.api.openapi.files import PDF, XLSX, file_of
from trunkline.core.api.serializers import DecimalString, Minutes, RecordSerializer, StepSerializer
from trunkline.core.api.views import Download, Endpoint
from trunkline.orders.queries import services_for
from trunkline.sla.models import ClosedYear
from trunkline.sla.panels import availability_of
from trunkline.sla.reports.files import report_pdf, report_xlsx
from trunkline.sla.views.reports import find_report


class StandingSerializer(serializers.Serializer):
    service = serializers.CharField(source="year.service.reference")
    first_day = serializers.DateField(source="year.whole.first")
    last_day = serializers.DateField(source="year.whole.last")
    percent = DecimalString(source="availability.percent")
    guaranteed = DecimalString(source="availability.guaranteed")
    downtime_minutes = Minutes(source="availability.downtime")
    minutes_left = Minutes(source="availability.left")
    explanation = StepSerializer(source="availability.penalty.steps", many=True)


class ClosedYearSerializer(RecordSerializer):
    downtime_minutes = Minutes(source="downtime")
    explanation = StepSerializer(source="steps", many=True)

    class Meta:
        model = ClosedYear
        fields = [
            "first_day",
            "last_day",
            "percent",
            "guaranteed",
            "downtime_minutes",
            "explanation",
        ]


class ServiceAvailabilitySerializer(serializers.Serializer):
    so_far = StandingSerializer(allow_null=True)
    closed_years = ClosedYearSerializer(many=True)


class ReportSerializer(serializers.Serializer):
    customer = serializers.CharField()
    currency = serializers.CharField(source="agreement.offer.currency")
    deliveries = serializers.IntegerField(source="month.delivery_count")
    delivered_on_time = DecimalString(source="month.delivered_on_time", allow_null=True)
    repairs = serializers.IntegerField(source="month.repair_count")
    repaired_on_time = DecimalString(source="month.repaired_on_time", allow_null=True)
    mean_repair_minutes = Minutes(source="month.mean_repair_time", allow_null=True)
    penalties = DecimalString(source="month.penalty_total")
    availability = StandingSerializer(source="standings", many=True)


class ServiceAvailability(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=ServiceAvailabilitySerializer)
    def get(self, request: Request, reference: str) -> Response:
        """The year so far, and the years that have closed."""
        service = get_object_or_404(services_for(self.user), reference=reference)
        return Response(ServiceAvailabilitySerializer(availability_of(service, self.user)).data)


class MonthlyReport(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, agreement: int, month: str) -> Response:
        """Service levels under an agreement in a month, written 2026-03."""
        return Response(ReportSerializer(find_report(self.user, agreement, month)).data)


class MonthlyReportFile(Download):
    permission = Permission.VIEW
    is_pdf = False

    @extend_schema(responses=file_of(PDF, XLSX))
    def get(self, request: Request, agreement: int, month: str) -> HttpResponseBase:
        report = find_report(self.user, agreement, month)
        return report_pdf(report) if self.is_pdf else report_xlsx(report)
