from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.sla.models import Outage
from trunkline.sla.outages import queries, tables
from trunkline.sla.outages.forms import OutageForm
from trunkline.sla.outages.operations import open_outage, restore_outage
from trunkline.sla.tickets.forms import RestoreForm, restore_form
from trunkline.sla.tickets.queries import repairable_services
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import (
    RecordSerializer,
    reference_to,
    url_of,
)


class OutageSerializer(RecordSerializer):
    url = url_of("outage")
    tickets = reference_to(many=True)

    class Meta:
        model = Outage
        fields = ["url", "reference", "provider", "description", "started_at", "tickets"]


class OutageViewSet(ScopedViewSet):
    """One failure across many services."""

    permission = Permission.OVERSEE
    write_permission = Permission.REPAIR
    lookup_field = "reference"
    serializer_class = OutageSerializer
    filterset_class = tables.OutageFilters

    def visible(self) -> QuerySet[Outage]:
        return queries.outages_for(self.user).prefetch_related("tickets")

    @extend_schema(request=serializer_for(OutageForm))
    def create(self, request: Request) -> Response:
        services = repairable_services(self.user)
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
