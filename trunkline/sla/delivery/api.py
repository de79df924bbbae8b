from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.orders.ordering.queries import orders_for
from trunkline.sla.models import Delay
from trunkline.web.api.serializers import RecordSerializer
from trunkline.web.api.views import Endpoint


class DelaySerializer(RecordSerializer):
    cause = serializers.CharField(source="cause_key")
    author = serializers.CharField(allow_null=True)

    class Meta:
        model = Delay
        fields = [
            "id",
            "cause",
            "reason",
            "new_due",
            "started_on",
            "ended_on",
            "author",
            "recorded_at",
        ]


class OrderDelays(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=DelaySerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Every move of the order's due date, oldest first."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        delays = order.delays.select_related("author")
        return Response(DelaySerializer(delays, many=True).data)
