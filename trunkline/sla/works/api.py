from functools import partial

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.orders.models import Service
from trunkline.sla.models import PlannedWorks
from trunkline.sla.works import queries, tables
from trunkline.sla.works.forms import CallOffForm, WorksNoticeForm
from trunkline.sla.works.operations import announce_works, call_off_works
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of


class PlannedWorksSerializer(RecordSerializer):
    url = url_of("works")
    services = serializers.ListField(source="visible_services", child=serializers.CharField())

    class Meta:
        model = PlannedWorks
        fields = [
            "url",
            "reference",
            "provider",
            "status",
            "starts_at",
            "ends_at",
            "interrupts",
            "reason",
            "contact",
            "announced_at",
            "services",
        ]


class WorksViewSet(ScopedViewSet):
    """Announced maintenance. A customer sees only their own services in it."""

    lookup_field = "reference"
    serializer_class = PlannedWorksSerializer
    filterset_class = tables.WorksFilters

    def visible(self) -> QuerySet[PlannedWorks]:
        theirs = Prefetch("services", Service.visible_to(self.user), "visible_services")
        return queries.works_for(self.user).prefetch_related(theirs)

    @extend_schema(request=serializer_for(WorksNoticeForm))
    def create(self, request: Request) -> Response:
        authorize(self.user, Permission.REPAIR)
        services = queries.maintainable_services(self.user)
        form = valid_form(request, partial(WorksNoticeForm, services=services))
        return self.show(
            announce_works(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )

    @extend_schema(request=serializer_for(CallOffForm))
    @action(["post"], detail=True, url_path="call-off")
    def call_off(self, request: Request, reference: str) -> Response:
        """Only before they begin."""
        works = self.get_object()
        authorize(self.user, Permission.REPAIR)
        call_off_works(
            actor=self.user, works=works, **valid_form(request, CallOffForm).cleaned_data
        )
        return self.show(works)
