from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.sla.models import ClockStop, Ticket
from trunkline.sla.tickets import queries, tables
from trunkline.sla.tickets.actions import TICKET_ACTIONS
from trunkline.sla.tickets.forms import ReportForm
from trunkline.sla.tickets.operations import report_fault
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import (
    Minutes,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)


class ClockStopSerializer(RecordSerializer):
    reason = serializers.CharField(source="reason_key")
    author = serializers.CharField()

    class Meta:
        model = ClockStop
        fields = ["id", "reason", "note", "started_at", "ended_at", "status", "objection", "author"]


class TicketSerializer(SubjectSerializer):
    url = url_of("ticket")
    service = reference_to()
    circuit_id = serializers.CharField(source="service.circuit_id")
    cause = serializers.CharField(source="cause_key")
    is_clock_stopped = serializers.BooleanField()
    late_minutes = Minutes(source="late")

    class Meta:
        model = Ticket
        fields = [
            *SubjectSerializer.COMMON,
            "service",
            "circuit_id",
            "status",
            "channel",
            "severity",
            "reported_at",
            "due_at",
            "is_clock_stopped",
            "restored_at",
            "closed_at",
            "cause",
            "late_minutes",
            "assignee",
        ]


class TicketDetailSerializer(SubjectDetails, TicketSerializer):
    explanation = StepSerializer(source="steps", many=True)
    stops = ClockStopSerializer(many=True)
    penalties = reference_to(many=True)

    class Meta(TicketSerializer.Meta):
        fields = [
            *TicketSerializer.Meta.fields,
            "description",
            "contact",
            "customer_labels",
            "diagnosis",
            "agreed_due_at",
            "recorded_at",
            "explanation",
            "stops",
            "penalties",
            *SubjectDetails.DETAILS,
        ]


class TicketViewSet(SubjectViewSet):
    """Faults. A time without an offset is the offer's local time."""

    action_set = TICKET_ACTIONS
    serializer_class = TicketSerializer
    detail_serializer_class = TicketDetailSerializer
    filterset_class = tables.TicketApiFilters

    def visible(self) -> QuerySet[Ticket]:
        return queries.tickets_for(self.user)

    @extend_schema(
        request=serializer_for(ReportForm),
        responses={200: TicketDetailSerializer, 201: TicketDetailSerializer},
    )
    def create(self, request: Request) -> Response:
        """Report a fault: 201 for a new ticket, 200 if it joins one. Only staff give a time.

        `service` is a service's reference or its circuit id.
        """
        authorize(self.user, Permission.REPORT_FAULTS)
        form = valid_form(request, partial(ReportForm, user=self.user))
        ticket, is_new = report_fault(actor=self.user, **form.cleaned_data)
        return self.show(ticket, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK)

    @extend_schema(responses=TicketSerializer(many=True))
    @action(detail=False, filterset_class=tables.BoardFilters)
    def board(self, request: Request) -> Response:
        """Open faults, least time left first."""
        return self.page_of(queries.open_tickets(self.user))
