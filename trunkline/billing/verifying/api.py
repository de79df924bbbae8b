from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.models import Verification
from trunkline.billing.verifying.operations import ask_for_check
from trunkline.billing.verifying.views import VerificationFilters
from trunkline.web.api.serializers import RecordSerializer, url_of


class VerificationSerializer(RecordSerializer):
    url = url_of("verification", "pk")
    faults = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Verification
        fields = ["url", "checked_at", "documents", "faults"]


class VerificationViewSet(ScopedViewSet):
    """Checks of the books, and what they found."""

    permission = Permission.ADMINISTER
    serializer_class = VerificationSerializer
    filterset_class = VerificationFilters

    def visible(self) -> QuerySet[Verification]:
        return Verification.visible_to(self.user)

    @extend_schema(request=None, responses={202: None})
    def create(self, request: Request) -> Response:
        """Start one. It joins the list when it is over."""
        ask_for_check(actor=self.user)
        return Response(status=status.HTTP_202_ACCEPTED)
