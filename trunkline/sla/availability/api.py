from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.orders.services.queries import services_for
from trunkline.sla.availability.queries import availability_of
from trunkline.sla.models import ClosedYear
from trunkline.web.api.serializers import DecimalString, Minutes, RecordSerializer, StepSerializer
from trunkline.web.api.views import Endpoint


class StandingSerializer(serializers.Serializer):
    service = serializers.CharField(source="year.service.reference")
    first_day = serializers.DateField(source="year.whole.first")
    last_day = serializers.DateField(source="year.whole.last")
    percent = DecimalString(is_amount=False, source="availability.percent")
    guaranteed = DecimalString(is_amount=False, source="availability.guaranteed")
    downtime_minutes = Minutes(source="availability.downtime")
    minutes_left = Minutes(source="availability.left")
    explanation = StepSerializer(source="availability.penalty.steps", many=True)


class ClosedYearSerializer(RecordSerializer):
    downtime_minutes = Minutes(source="downtime")
    explanation = StepSerializer(source="steps", many=True)

    class Meta:
        model = ClosedYear
        fields = [
            "first_day",
            "last_day",
            "percent",
            "guaranteed",
            "downtime_minutes",
            "explanation",
        ]


class ServiceAvailabilitySerializer(serializers.Serializer):
    so_far = StandingSerializer(allow_null=True)
    closed_years = ClosedYearSerializer(many=True)


class ServiceAvailability(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=ServiceAvailabilitySerializer)
    def get(self, request: Request, reference: str) -> Response:
        """The year so far, and the years that have closed."""
        service = get_object_or_404(services_for(self.user), reference=reference)
        return Response(ServiceAvailabilitySerializer(availability_of(service, self.user)).data)
