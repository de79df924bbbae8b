from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.activity.views import printout_response
from trunkline.billing.actions import DOCUMENT_ACTIONS
from trunkline.billing.api import serializers
from trunkline.billing.deposits.api import DepositViewSet
from trunkline.billing.kinds import TAX_RULES
from trunkline.billing.models import Document
from trunkline.billing.operations.runs import preview_billing, run_billing
from trunkline.billing.printouts import printout_of
from trunkline.billing.queries import documents_for
from trunkline.billing.tables import DocumentFilters
from trunkline.core.api.views import Download, Endpoint


class DocumentViewSet(SubjectViewSet):
    """Invoices, credit notes and penalty statements. Credits are negative."""

    action_set = DOCUMENT_ACTIONS
    serializer_class = serializers.DocumentSerializer
    detail_serializer_class = serializers.DocumentDetailSerializer
    filterset_class = DocumentFilters

    def visible(self) -> QuerySet[Document]:
        return documents_for(self.user)


class DocumentPdf(Download):
    permission = Permission.VIEW

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, reference: str) -> FileResponse:
        """The document as its buyer receives it."""
        document = get_object_or_404(documents_for(self.user), reference=reference)
        return printout_response(printout_of(document))


class Billing(Endpoint):
    permission = Permission.PROCESS

    @extend_schema(responses=serializers.OutcomeSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Preview what a billing run would issue now."""
        outcome = preview_billing(actor=self.user, provider=self._provider(pk))
        return Response(serializers.OutcomeSerializer(outcome).data)

    @extend_schema(request=None, responses=serializers.OutcomeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Run billing. Running it again issues nothing."""
        outcome = run_billing(actor=self.user, provider=self._provider(pk))
        return Response(serializers.OutcomeSerializer(outcome).data)

    def _provider(self, pk: int) -> Provider:
        return get_object_or_404(Provider.visible_to(self.user), pk=pk)


viewsets = [
    ("invoices", DocumentViewSet, "invoice"),
    ("deposits", DepositViewSet, "deposit"),
    ("tax-rules", record_viewset(TAX_RULES), "tax-rule"),
]
urlpatterns = [
    path("invoices/<str:reference>/pdf/", DocumentPdf.as_view(), name="invoice-pdf"),
    path("providers/<int:pk>/billing/", Billing.as_view(), name="billing"),
]
