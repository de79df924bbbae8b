from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.month_end.comparison import compare_months
from trunkline.billing.month_end.steps import MonthEnd, StepState
from trunkline.billing.runs.api import CautionSerializer, PreviewPageSerializer
from trunkline.web.api.serializers import DecimalString, InCurrency
from trunkline.web.api.views import Endpoint


class MonthEndStepSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    status = serializers.CharField(help_text=", ".join(StepState.values))
    summary = serializers.CharField()
    points = CautionSerializer(many=True)


class BilledComparisonSerializer(InCurrency):
    account = serializers.CharField(source="account.reference", allow_null=True)
    currency = serializers.CharField()
    last_month = DecimalString()
    issued = DecimalString()
    to_issue = DecimalString(allow_null=True, help_text="Null in the totals of several pages.")


class MonthEndSerializer(serializers.Serializer):
    last_day = serializers.DateField()
    steps = MonthEndStepSerializer(many=True)
    page = serializers.IntegerField()
    pages = serializers.IntegerField()
    accounts = BilledComparisonSerializer(many=True)
    totals = BilledComparisonSerializer(many=True)


class MonthEndOfProvider(Endpoint):
    permission = Permission.OVERSEE

    @extend_schema(parameters=[PreviewPageSerializer], responses=MonthEndSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How far last month's end has got, and what is billed beside the month before."""
        query = PreviewPageSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        provider = get_object_or_404(Provider.visible_to(self.user), pk=pk)
        month_end = MonthEnd(provider)
        compared = compare_months(actor=self.user, provider=provider, **query.validated_data)
        shown = {"last_day": month_end.month.last, "steps": month_end.steps, **vars(compared)}
        return Response(MonthEndSerializer(shown).data)
