from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.offers.fibre.equipment.operations import penalty_on
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.orders.services.queries import services_for
from trunkline.web.api.serializers import FigureSerializer, RecordSerializer
from trunkline.web.api.views import Endpoint


class EquipmentReturnSerializer(RecordSerializer):
    penalty = serializers.SerializerMethodField()

    class Meta:
        model = EquipmentReturn
        fields = ["due_on", "units", "reminded_on", "returned_on", "penalty"]

    @extend_schema_field(FigureSerializer)
    def get_penalty(self, awaited: EquipmentReturn) -> object:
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
