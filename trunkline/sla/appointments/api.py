from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.orders.ordering.queries import orders_for
from trunkline.sla.appointments.models import Appointment
from trunkline.web.api.serializers import RecordSerializer
from trunkline.web.api.views import Endpoint


class AppointmentSerializer(RecordSerializer):
    class Meta:
        model = Appointment
        fields = ["starts_at", "status", "confirmed_at"]


class OrderAppointments(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=AppointmentSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Visits to the site, oldest first."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        return Response(AppointmentSerializer(order.appointments.all(), many=True).data)
