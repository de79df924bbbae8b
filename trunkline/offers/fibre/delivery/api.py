from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.fibre.models import Obstacle
from trunkline.offers.fibre.panels import site_panel
from trunkline.orders.ordering.queries import orders_for
from trunkline.web.api.serializers import RecordSerializer
from trunkline.web.api.views import Endpoint


class ObstacleSerializer(RecordSerializer):
    class Meta:
        model = Obstacle
        fields = ["kind", "quoted_on", "lead_weeks", "own_works_until"]


class SiteSerializer(serializers.Serializer):
    ready_by = serializers.DateField(allow_null=True)
    ready_on = serializers.DateField(allow_null=True)
    obstacle = ObstacleSerializer(allow_null=True)


class OrderSite(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=SiteSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """By when the end user's site must be ready, and what stands in the way."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        return Response(SiteSerializer(site_panel(order, self.user) or {}).data)
