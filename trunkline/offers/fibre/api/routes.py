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
from trunkline.offers.fibre.api.notices import TermsNoticeViewSet
from trunkline.offers.fibre.capacity import Load
from trunkline.offers.fibre.keys import TRUNK
from trunkline.offers.fibre.kinds import ELIGIBLE_SITES, POPS
from trunkline.offers.fibre.models import Appointment, Booking, EquipmentReturn
from trunkline.orders.queries import orders_for, services_for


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


class TrunkLoad(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=LoadSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """What is booked on a Tronc, orders in progress included."""
        trunk = get_object_or_404(services_for(self.user), reference=reference, product_key=TRUNK)
        return Response(LoadSerializer(Load(trunk)).data)


class AppointmentSerializer(RecordSerializer):
    class Meta:
        model = Appointment
        fields = ["starts_at", "status"]


class OrderAppointments(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=AppointmentSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Visits to the end user's site, oldest first."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        return Response(AppointmentSerializer(order.appointments.all(), many=True).data)


class EquipmentReturnSerializer(RecordSerializer):
    class Meta:
        model = EquipmentReturn
        fields = ["due_on", "units", "reminded_on", "returned_on"]


class LineEquipment(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=EquipmentReturnSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Empty unless the line is under notice or has ended."""
        line = get_object_or_404(services_for(self.user), reference=reference)
        awaited = EquipmentReturn.objects.filter(line=line)
        return Response(EquipmentReturnSerializer(awaited, many=True).data)


viewsets = [
    ("terms-notices", TermsNoticeViewSet, "terms-notice"),
    ("pops", record_viewset(POPS), "pop"),
    ("eligible-sites", record_viewset(ELIGIBLE_SITES), "eligible-site"),
]
urlpatterns = [
    path("services/<str:reference>/load/", TrunkLoad.as_view(), name="trunk-load"),
    path("services/<str:reference>/equipment/", LineEquipment.as_view(), name="line-equipment"),
    path(
        "orders/<str:reference>/appointments/",
        OrderAppointments.as_view(),
        name="order-appointments",
    ),
]
