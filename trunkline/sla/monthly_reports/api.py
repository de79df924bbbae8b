from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.sla.availability.api import StandingSerializer
from trunkline.sla.monthly_reports.files import report_pdf, report_xlsx
from trunkline.sla.monthly_reports.views import find_report
from trunkline.web.api.openapi.files import PDF, XLSX, file_of
from trunkline.web.api.serializers import DecimalString, Minutes
from trunkline.web.api.views import Download, Endpoint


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
