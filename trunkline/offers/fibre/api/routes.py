from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.roles import Permission
from trunkline.core.api.serializers import RecordSerializer, reference_to
from trunkline.core.api.views import Endpoint
from trunkline.offers.fibre.capacity import TRUNK, Load
from trunkline.offers.fibre.kinds import ELIGIBLE_SITES, POPS
from trunkline.offers.fibre.models import Booking
from trunkline.orders.queries import services_for


class BookingSerializer(RecordSerializer):
    order = reference_to()

    class Meta:
        model = Booking
        fields = ["svlan", "mbps", "use", "order"]
        ref_name = "TrunkBooking"


class LoadSerializer(serializers.Serializer):
    booked_mbps = serializers.IntegerField()
    capacity_mbps = serializers.IntegerField(allow_null=True)
    limit_mbps = serializers.IntegerField(allow_null=True)
    free_svlan = serializers.IntegerField(allow_null=True)
    bookings = BookingSerializer(many=True)


class TrunkLoad(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=LoadSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """What is booked on a Tronc, orders in progress included."""
        trunk = get_object_or_404(services_for(self.user), reference=reference, product_key=TRUNK)
        return Response(LoadSerializer(Load(trunk)).data)


viewsets = [
    ("pops", record_viewset(POPS), "pop"),
    ("eligible-sites", record_viewset(ELIGIBLE_SITES), "eligible-site"),
]
urlpatterns = [path("services/<str:reference>/load/", TrunkLoad.as_view(), name="trunk-load")]
