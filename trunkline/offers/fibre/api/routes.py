from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.roles import Permission
from trunkline.core.api.serializers import FigureSerializer, RecordSerializer, reference_to
from trunkline.core.api.views import Endpoint
from trunkline.offers.fibre.actions.equipment import penalty_on
from trunkline.offers.fibre.api.notices import TermsNoticeViewSet
from trunkline.offers.fibre.capacity import Load
from trunkline.offers.fibre.keys import TRUNK
from trunkline.offers.fibre.kinds import ELIGIBLE_SITES, POPS
from trunkline.offers.fibre.models import Appointment, Booking, EquipmentReturn, Obstacle
from trunkline.offers.fibre.panels import site_panel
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


class EquipmentReturnSerializer(RecordSerializer):
    penalty = serializers.SerializerMethodField()

    class Meta:
        model = EquipmentReturn
        fields = ["due_on", "units", "reminded_on", "returned_on", "penalty"]

    @extend_schema_field(FigureSerializer)
    def get_penalty(self, awaited: EquipmentReturn) -> Any:
        day = awaited.returned_on or awaited.line.agreement.today
        return FigureSerializer(penalty_on(awaited, day)).data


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
    path("orders/<str:reference>/site/", OrderSite.as_view(), name="order-site"),
    path("services/<str:reference>/load/", TrunkLoad.as_view(), name="trunk-load"),
    path("services/<str:reference>/equipment/", LineEquipment.as_view(), name="line-equipment"),
    path(
        "orders/<str:reference>/appointments/",
        OrderAppointments.as_view(),
        name="order-appointments",
    ),
]
