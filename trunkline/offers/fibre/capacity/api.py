from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.fibre.capacity.operations import Load
from trunkline.offers.fibre.models import Booking
from trunkline.offers.fibre.product_keys import TRUNK
from trunkline.orders.services.queries import services_for
from trunkline.web.api.serializers import RecordSerializer, reference_to
from trunkline.web.api.views import Endpoint


class BookingSerializer(RecordSerializer):
    order = reference_to(allow_null=True)
    line = reference_to(allow_null=True)

    class Meta:
        model = Booking
        fields = ["svlan", "mbps", "use", "order", "line"]
        ref_name = "TrunkBooking"


class LoadSerializer(serializers.Serializer):
    booked_mbps = serializers.IntegerField()
    capacity_mbps = serializers.IntegerField(allow_null=True)
    limit_mbps = serializers.IntegerField(allow_null=True)
    free_svlan = serializers.IntegerField(allow_null=True)
    bookings = BookingSerializer(many=True)


class TrunkLoadEndpoint(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=LoadSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """What is booked on a Tronc, orders in progress included."""
        trunk = get_object_or_404(services_for(self.user), reference=reference, product_key=TRUNK)
        return Response(LoadSerializer(Load(trunk)).data)
