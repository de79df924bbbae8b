from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.interconnect.models import LaunchTest
from trunkline.orders.ordering.queries import orders_for
from trunkline.web.api.serializers import (
    RecordSerializer,
)
from trunkline.web.api.views import Endpoint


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
