from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.core.api.forms import serializer_for, valid_form
from trunkline.core.api.serializers import (
    Minutes,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)
from trunkline.sla import queries, tables
from trunkline.sla.actions.tickets import TICKET_ACTIONS
from trunkline.sla.forms.tickets import OutageForm, ReportForm, RestoreForm, restore_form
from trunkline.sla.models import ClockStop, Outage, Ticket
from trunkline.sla.operations.outages import open_outage, restore_outage
from trunkline.sla.operations.reporting import report_fault


class ClockStopSerializer(RecordSerializer):
    reason = serializers.CharField(source="reason_key")
    author = serializers.CharField()

    class Meta:
        model = ClockStop
        fields = ["id", "reason", "note", "started_at", "ended_at", "status", "objection", "author"]


class TicketSerializer(SubjectSerializer):
    url = url_of("ticket")
    service = reference_to()
    cause = serializers.CharField(source="cause_key")
    is_clock_stopped = serializers.BooleanField()
    late_minutes = Minutes(source="late")

    class Meta:
        model = Ticket
        fields = [
            *SubjectSerializer.COMMON,
            "service",
            "status",
            "channel",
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
    filterset_class = tables.TicketFilters

    def visible(self) -> QuerySet[Ticket]:
        return queries.tickets_for(self.user)

    @extend_schema(
        request=serializer_for(ReportForm),
        responses={200: TicketDetailSerializer, 201: TicketDetailSerializer},
    )
    def create(self, request: Request) -> Response:
        """Report a fault: 201 for a new ticket, 200 if it joins one. Only staff give a time."""
        authorize(self.user, Permission.REPORT_FAULTS)
        form = valid_form(request, partial(ReportForm, user=self.user))
        ticket, is_new = report_fault(actor=self.user, **form.cleaned_data)
        return self.show(ticket, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK)

    @extend_schema(responses=TicketSerializer(many=True))
    @action(detail=False, filterset_class=tables.BoardFilters)
    def board(self, request: Request) -> Response:
        """Open faults, least time left first."""
        return self.page_of(queries.open_tickets(self.user))


class OutageSerializer(RecordSerializer):
    url = url_of("outage")
    tickets = reference_to(many=True)

    class Meta:
        model = Outage
        fields = ["url", "reference", "provider", "description", "started_at", "tickets"]


class OutageViewSet(ScopedViewSet):
    """One failure across many services."""

    permission = Permission.PROCESS
    lookup_field = "reference"
    serializer_class = OutageSerializer
    filterset_class = tables.OutageFilters

    def visible(self) -> QuerySet[Outage]:
        return queries.outages_for(self.user).prefetch_related("tickets")

    @extend_schema(request=serializer_for(OutageForm))
    def create(self, request: Request) -> Response:
        services = queries.repairable_services(self.user)
        form = valid_form(request, partial(OutageForm, services=services))
        return self.show(open_outage(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED)

    @extend_schema(request=serializer_for(RestoreForm))
    @action(["post"], detail=True)
    def restore(self, request: Request, reference: str) -> Response:
        """Restore every ticket that is still open."""
        outage = self.get_object()
        form = valid_form(request, partial(restore_form, outage, user=self.user))
        restore_outage(actor=self.user, outage=outage, **form.cleaned_data)
        return self.show(outage)
