from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.core.api.views import Endpoint
from trunkline.orders.queries import orders_for
from trunkline.sla.actions.penalties import PENALTY_ACTIONS
from trunkline.sla.api import reports, serializers, tickets
from trunkline.sla.api.works import WorksViewSet
from trunkline.sla.models import Penalty
from trunkline.sla.queries import penalties_for
from trunkline.sla.tables import PenaltyFilters


class PenaltyViewSet(SubjectViewSet):
    """What the provider owes for missed service levels."""

    action_set = PENALTY_ACTIONS
    serializer_class = serializers.PenaltySerializer
    detail_serializer_class = serializers.PenaltyDetailSerializer
    filterset_class = PenaltyFilters

    def visible(self) -> QuerySet[Penalty]:
        return penalties_for(self.user).select_related("order", "service", "ticket")


class OrderDelays(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=serializers.DelaySerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """Every move of the order's due date, oldest first."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        delays = order.delays.select_related("author")
        return Response(serializers.DelaySerializer(delays, many=True).data)


_REPORT = "reports/<int:agreement>/<str:month>"

viewsets = [
    ("tickets", tickets.TicketViewSet, "ticket"),
    ("outages", tickets.OutageViewSet, "outage"),
    ("works", WorksViewSet, "works"),
    ("penalties", PenaltyViewSet, "penalty"),
]
urlpatterns = [
    path("orders/<str:reference>/delays/", OrderDelays.as_view(), name="order-delays"),
    path(
        "services/<str:reference>/availability/",
        reports.ServiceAvailability.as_view(),
        name="service-availability",
    ),
    path(f"{_REPORT}/", reports.MonthlyReport.as_view(), name="report"),
    path(f"{_REPORT}/pdf/", reports.MonthlyReportFile.as_view(is_pdf=True), name="report-pdf"),
    path(f"{_REPORT}/xlsx/", reports.MonthlyReportFile.as_view(), name="report-xlsx"),
]
