from functools import partial
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.keying_in import customers_step, with_receipt
from trunkline.activity.api.serializers import SubjectSerializer
from trunkline.orders.models import Service
from trunkline.orders.ordering.api.serializers import OrderSerializer
from trunkline.orders.renewals.endings import end_services, preview_notices
from trunkline.orders.renewals.forms import EndServicesForm, RenewalQuoteForm
from trunkline.orders.renewals.queries import TermReader, terms_for
from trunkline.orders.renewals.views import TermFilters
from trunkline.orders.sales.api import SalesQuoteSerializer
from trunkline.orders.sales.starting import quote_renewal
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import DecimalString, InCurrency, PricedLineSerializer, url_of
from trunkline.web.api.views import Endpoint


class TermEndSerializer(SubjectSerializer):
    url = url_of("service")
    notice_by = serializers.DateField(source="term.notice_by")
    renews_for = serializers.IntegerField(
        source="term.renews_for", help_text="Months. 0 if it does not renew itself."
    )
    monthly_with_parts = DecimalString(source="term.monthly")
    settled_by = serializers.CharField(
        source="term.settled_by", allow_null=True, help_text="An open notice or renewal."
    )

    class Meta:
        model = Service
        fields = [
            *SubjectSerializer.COMMON,
            *("label", "committed_until", "notice_by", "renews_for"),
            *("monthly_with_parts", "settled_by"),
        ]

    def to_representation(self, instance: Any) -> Any:
        instance.term = self.context.setdefault("terms", TermReader()).of(instance)
        return super().to_representation(instance)


class NoticeFeeSerializer(InCurrency):
    service = serializers.CharField()
    currency = serializers.CharField(source="service.currency")
    amount = DecimalString()
    lines = PricedLineSerializer(many=True)


class RenewalViewSet(Endpoint, mixins.ListModelMixin, viewsets.GenericViewSet):
    """Terms that end."""

    permission = Permission.VIEW
    serializer_class = TermEndSerializer
    detail_serializer_class = None
    filterset_class = TermFilters

    def get_queryset(self) -> QuerySet[Service]:
        if getattr(self, "swagger_fake_view", False):
            return Service.objects.none()
        return terms_for(self.user)

    @extend_schema(request=serializer_for(RenewalQuoteForm), responses={201: SalesQuoteSerializer})
    @action(["post"], detail=False)
    def quote(self, request: Request) -> Response:
        """Draft a sales quote that renews these services of one agreement."""
        authorize(self.user, Permission.SELL)
        form = valid_form(request, partial(RenewalQuoteForm, user=self.user))
        quote = quote_renewal(actor=self.user, **form.cleaned_data)
        shown = SalesQuoteSerializer(quote, context=self.get_serializer_context())
        return Response(shown.data, status.HTTP_201_CREATED)

    @extend_schema(
        request=with_receipt(serializer_for(EndServicesForm)),
        responses={201: OrderSerializer(many=True)},
    )
    @action(["post"], detail=False, pagination_class=None, filterset_class=None)
    @customers_step
    def end(self, request: Request) -> Response:
        """Give notice for several services, all or none."""
        orders = end_services(actor=self.user, **self._ending(request))
        shown = OrderSerializer(orders, many=True, context=self.get_serializer_context())
        return Response(shown.data, status.HTTP_201_CREATED)

    @extend_schema(
        request=with_receipt(serializer_for(EndServicesForm)),
        responses=NoticeFeeSerializer(many=True),
    )
    @action(
        ["post"],
        detail=False,
        url_path="end/preview",
        stores_nothing=True,
        pagination_class=None,
        filterset_class=None,
    )
    @customers_step
    def end_preview(self, request: Request) -> Response:
        """What each notice would cost. Nothing is stored."""
        asked = self._ending(request)
        fees = preview_notices(
            actor=self.user, services=asked["services"], last_day=asked["last_day"]
        )
        return Response(NoticeFeeSerializer(fees, many=True).data)

    def _ending(self, request: Request) -> dict[str, Any]:
        return valid_form(request, partial(EndServicesForm, user=self.user)).cleaned_data
