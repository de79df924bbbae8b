from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.accounting.operations import close_month
from trunkline.billing.accounting.views import CloseMonthForm
from trunkline.billing.models import ClosedMonth
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of
from trunkline.web.filters import SearchFilterSet


class ClosedMonthFilters(SearchFilterSet):
    search_in = ("provider__name", "provider__code")


class ClosedMonthSerializer(RecordSerializer):
    url = url_of("closed-month", "pk")

    class Meta:
        model = ClosedMonth
        fields = ["url", "id", "provider", "last_day", "closed_at"]


class ClosedMonthViewSet(ScopedViewSet):
    """The days up to which each provider's journal is fixed."""

    permission = Permission.OVERSEE
    write_permission = Permission.BILL
    serializer_class = ClosedMonthSerializer
    filterset_class = ClosedMonthFilters

    def visible(self) -> QuerySet[ClosedMonth]:
        return ClosedMonth.visible_to(self.user).select_related("provider")

    @extend_schema(request=serializer_for(CloseMonthForm))
    def create(self, request: Request) -> Response:
        """Close a month, and all before it. This cannot be undone."""
        form = valid_form(request, partial(CloseMonthForm, user=self.user))
        return self.show(close_month(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED)
