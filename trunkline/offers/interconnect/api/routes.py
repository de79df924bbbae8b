from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.core.api.serializers import (
    DecimalString,
    RecordSerializer,
    StepSerializer,
    reference_to,
)
from trunkline.core.api.views import Endpoint
from trunkline.offers.interconnect.api.applications import ApplicationPdf, ApplicationViewSet
from trunkline.offers.interconnect.api.traffic import TrafficDownload, TrafficViewSet
from trunkline.offers.interconnect.keys import LPSS
from trunkline.offers.interconnect.models import LaunchTest, Sanction
from trunkline.offers.interconnect.traffic.deadlines import deadlines_of
from trunkline.offers.interconnect.traffic.utilisation import Utilisation
from trunkline.orders.queries import orders_for, services_for


class LaunchTestSerializer(RecordSerializer):
    class Meta:
        model = LaunchTest
        fields = ["group", "tested_on", "has_passed", "notes"]


class LaunchTests(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=LaunchTestSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """The tests of an LPSS, oldest first."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        return Response(LaunchTestSerializer(order.launch_tests.all(), many=True).data)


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


viewsets = [
    ("applications", ApplicationViewSet, "application"),
    ("traffic", TrafficViewSet, "traffic"),
]
urlpatterns = [
    path("applications/<str:reference>/pdf/", ApplicationPdf.as_view(), name="application-pdf"),
    path("orders/<str:reference>/tests/", LaunchTests.as_view(), name="order-tests"),
    path("services/<str:reference>/standing/", LpssStanding.as_view(), name="lpss-standing"),
    *(
        path(
            f"traffic/<str:reference>/{kind}/",
            TrafficDownload.as_view(kind=kind),
            name=f"traffic-{kind}",
        )
        for kind in ("pdf", "xlsx", "csv")
    ),
]
