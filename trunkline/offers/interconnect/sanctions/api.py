from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.interconnect.models import Sanction
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.offers.interconnect.traffic.deadlines import deadlines_of
from trunkline.offers.interconnect.traffic.utilisation import Utilisation
from trunkline.orders.services.queries import services_for
from trunkline.web.api.serializers import (
    DecimalString,
    RecordSerializer,
    StepSerializer,
    reference_to,
)
from trunkline.web.api.views import Endpoint


class SanctionSerializer(RecordSerializer):
    invoice = reference_to(allow_null=True)

    class Meta:
        model = Sanction
        fields = ["id", "kind", "invoice", "started_on", "ended_on"]


class DeadlineSerializer(serializers.Serializer):
    day = serializers.DateField()
    what = StepSerializer()


class LpssStandingSerializer(serializers.Serializer):
    utilisation = DecimalString(source="verdict.utilisation", allow_null=True)
    may_refuse_expansion = serializers.BooleanField(
        source="verdict.may_refuse_expansion", allow_null=True
    )
    may_demand_reduction = serializers.BooleanField(
        source="verdict.may_demand_reduction", allow_null=True
    )
    sanctions = SanctionSerializer(many=True)
    deadlines = DeadlineSerializer(many=True)


class LpssStanding(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=LpssStandingSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """How fully an LPSS is used, and any suspension or demand."""
        service = get_object_or_404(services_for(self.user), reference=reference, product_key=LPSS)
        standing = {
            "verdict": Utilisation(service).verdict,
            "sanctions": service.sanctions.all(),
            "deadlines": deadlines_of(service),
        }
        return Response(LpssStandingSerializer(standing).data)
