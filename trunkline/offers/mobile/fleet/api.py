from datetime import datetime
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.infrastructure.changes.queries import changed_since
from trunkline.offers.mobile.fleet.bills import bill_of
from trunkline.offers.mobile.fleet.queries import FLEET_ACTIONS, bill_for, bills_of, periods_for
from trunkline.offers.mobile.fleet.serializers import (
    FleetDetailSerializer,
    FleetSerializer,
    SimBillSerializer,
    SimUsageSerializer,
)
from trunkline.offers.mobile.fleet.tables import FleetFilters, SimBillFilters
from trunkline.offers.mobile.fleet.views import annex_download
from trunkline.offers.mobile.models import FleetPeriod
from trunkline.offers.mobile.records.listing import records_of
from trunkline.web.api.openapi.files import XLSX, file_of
from trunkline.web.api.views import Download, Endpoint


class SimFilters(SimBillFilters):
    updated_since = django_filters.IsoDateTimeFilter(method="of_changed_period")

    def of_changed_period(self, bills: QuerySet[Any], name: str, moment: datetime) -> QuerySet[Any]:
        """A period's bills are always written together."""
        return bills.filter(period__in=changed_since(FleetPeriod.objects.all(), moment))


class FleetViewSet(SubjectViewSet):
    """A mobile fleet's periods of two months."""

    action_set = FLEET_ACTIONS
    serializer_class = FleetSerializer
    detail_serializer_class = FleetDetailSerializer
    filterset_class = FleetFilters

    def visible(self) -> QuerySet[FleetPeriod]:
        return periods_for(self.user)

    @extend_schema(responses=SimBillSerializer(many=True))
    @action(detail=True, serializer_class=SimBillSerializer, filterset_class=SimFilters)
    def sims(self, request: Request, reference: str) -> Response:
        """Each SIM's bill."""
        return self.page_of(bills_of(self.get_object()))


class FleetAnnex(Download):
    permission = Permission.VIEW

    @extend_schema(responses=file_of(XLSX))
    def get(self, request: Request, reference: str) -> FileResponse:
        """Each SIM's detail, as a spreadsheet."""
        return annex_download(self.user, reference)


class SimUsage(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=SimUsageSerializer, operation_id="fleet_sim_usage")
    def get(self, request: Request, reference: str, service: str) -> Response:
        """One SIM's working and records, without personal ones and with numbers masked."""
        bill = bill_for(self.user, reference, service)
        return Response(
            SimUsageSerializer({"lines": bill_of(bill).lines, "records": records_of(bill)}).data
        )
