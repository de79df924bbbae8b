from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.mobile.models import BundleUse
from trunkline.orders.services.queries import services_for
from trunkline.web.api.serializers import RecordSerializer, StepSerializer
from trunkline.web.api.views import Endpoint


class BundleUseSerializer(RecordSerializer):
    explanation = StepSerializer(source="steps", many=True)

    class Meta:
        model = BundleUse
        fields = ["size", "remaining", "notified_on", "overflow", "explanation"]


class BundleStanding(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=BundleUseSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """What is left of an SMS bundle."""
        uses = BundleUse.objects.filter(service__in=services_for(self.user))
        return Response(
            BundleUseSerializer(get_object_or_404(uses, service__reference=reference)).data
        )
