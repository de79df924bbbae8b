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
from trunkline.orders.models import RepricedService, Repricing
from trunkline.orders.repricing.forms import RepricingForm
from trunkline.orders.repricing.operations import announce_repricing
from trunkline.orders.repricing.previews import RepricingRequest, preview_repricing
from trunkline.orders.repricing.views import REPRICING_ACTIONS, RepricingFilters, repricings_for
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import InCurrency, RecordSerializer, reference_to, url_of


class RepricedServiceSerializer(RecordSerializer):
    service = reference_to()

    class Meta:
        model = RepricedService
        fields = ["service", "monthly_before", "monthly_after", "yearly_before", "yearly_after"]


class RepricingSerializer(SubjectSerializer):
    url = url_of("repricing")

    class Meta:
        model = Repricing
        fields = [
            *SubjectSerializer.COMMON,
            *("status", "method", "percent", "index", "from_month", "to_month"),
            *("from_value", "to_value", "price_list", "announced_on", "first_day", "reason"),
        ]


class RepricingDetailSerializer(SubjectDetails, RepricingSerializer):
    services = RepricedServiceSerializer(source="rows", many=True)

    class Meta(RepricingSerializer.Meta):
        fields = [*RepricingSerializer.Meta.fields, "services", *SubjectDetails.DETAILS]


class LeftOutSerializer(serializers.Serializer):
    service = serializers.CharField()
    reason = serializers.CharField()


class RepricingPreviewSerializer(InCurrency):
    agreement = serializers.IntegerField(source="repricing.agreement_id")
    currency = serializers.CharField(source="repricing.currency")
    services = RepricedServiceSerializer(source="rows", many=True)
    left_out = LeftOutSerializer(many=True)


class RepricingViewSet(SubjectViewSet):
    """Letters that change the prices of running services."""

    action_set = REPRICING_ACTIONS
    serializer_class = RepricingSerializer
    detail_serializer_class = RepricingDetailSerializer
    filterset_class = RepricingFilters

    def visible(self) -> QuerySet[Repricing]:
        repricings = repricings_for(self.user)
        return repricings if self.action == "list" else repricings.prefetch_related("rows__service")

    @extend_schema(
        request=serializer_for(RepricingForm), responses={201: RepricingSerializer(many=True)}
    )
    def create(self, request: Request) -> Response:
        """Send one letter for each agreement that has a service to reprice."""
        letters = announce_repricing(actor=self.user, request=self._asked(request))
        shown = RepricingSerializer(letters, many=True, context=self.get_serializer_context())
        return Response(shown.data, status.HTTP_201_CREATED)

    @extend_schema(
        request=serializer_for(RepricingForm), responses=RepricingPreviewSerializer(many=True)
    )
    @action(["post"], detail=False, stores_nothing=True, pagination_class=None)
    def preview(self, request: Request) -> Response:
        """The new prices, and why other services are left out. Nothing is stored."""
        previews = preview_repricing(self._asked(request))
        return Response(RepricingPreviewSerializer(previews, many=True).data)

    def _asked(self, request: Request) -> RepricingRequest:
        authorize(self.user, Permission.SELL)
        return valid_form(request, partial(RepricingForm, user=self.user)).request
