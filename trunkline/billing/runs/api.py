from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.documents.api import TOTALS, LineSerializer
from trunkline.billing.models import BillingRun, Document
from trunkline.billing.runs.operations import start_billing
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.runs.queries import runs_for
from trunkline.billing.runs.views import RunFilters
from trunkline.web.api.serializers import DecimalString, RecordSerializer, url_of
from trunkline.web.api.views import Endpoint


class DraftTotalsSerializer(RecordSerializer):
    customer = serializers.CharField()
    amount_due = DecimalString()

    class Meta:
        model = Document
        fields = ["kind", "agreement", "customer", "currency", *TOTALS]


class DraftSerializer(serializers.Serializer):
    document = DraftTotalsSerializer()
    lines = LineSerializer(many=True)


class SetAsideSerializer(serializers.Serializer):
    account = serializers.CharField(source="account.reference")
    customer = serializers.CharField(source="account.payer.name")
    reason = serializers.CharField()


class CautionSerializer(serializers.Serializer):
    title = serializers.CharField()
    text = serializers.CharField()


class PreviewPageSerializer(serializers.Serializer):
    page = serializers.IntegerField(min_value=1, default=1)


class BillingPreviewSerializer(serializers.Serializer):
    date = serializers.DateField(source="today")
    page = serializers.IntegerField()
    pages = serializers.IntegerField()
    documents = DraftSerializer(source="drafts", many=True)
    set_aside = SetAsideSerializer(many=True)
    cautions = CautionSerializer(many=True, help_text="Such as missing readings, for all pages.")


class BillingRunSerializer(RecordSerializer):
    url = url_of("billing-run", "pk")
    accounts = serializers.IntegerField()
    accounts_waiting = serializers.IntegerField(help_text="The run is over when this is 0.")
    accounts_set_aside = serializers.IntegerField()
    documents_issued = serializers.IntegerField(help_text="Filter invoices by `run` for them.")

    class Meta:
        model = BillingRun
        fields = [
            *("url", "id", "provider", "started_at", "accounts", "accounts_waiting"),
            *("accounts_set_aside", "documents_issued"),
        ]


class BillingRunDetailSerializer(BillingRunSerializer):
    set_aside = SetAsideSerializer(many=True)

    class Meta(BillingRunSerializer.Meta):
        fields = [*BillingRunSerializer.Meta.fields, "set_aside"]


class BillingRunViewSet(ScopedViewSet):
    """Billing runs, and how far each has got."""

    permission = Permission.OVERSEE
    serializer_class = BillingRunSerializer
    detail_serializer_class = BillingRunDetailSerializer
    filterset_class = RunFilters

    def visible(self) -> QuerySet[Any]:
        return runs_for(self.user)


class Billing(Endpoint):
    permission = Permission.OVERSEE

    @extend_schema(parameters=[PreviewPageSerializer], responses=BillingPreviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Preview what a billing run would issue now, for 20 accounts to a page."""
        query = PreviewPageSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        page = query.validated_data["page"]
        preview = preview_billing(actor=self.user, provider=self._provider(pk), page=page)
        return Response(BillingPreviewSerializer(preview).data)

    @extend_schema(request=None, responses={202: BillingRunDetailSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Start a billing run. A second one issues nothing."""
        started = start_billing(actor=self.user, provider=self._provider(pk))
        run = runs_for(self.user).get(pk=started.pk)
        shown = BillingRunDetailSerializer(run, context={"request": request})
        return Response(shown.data, status.HTTP_202_ACCEPTED)

    def _provider(self, pk: int) -> Provider:
        return get_object_or_404(Provider.visible_to(self.user), pk=pk)
