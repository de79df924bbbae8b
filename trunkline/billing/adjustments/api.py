from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.adjustments.forms import AdjustmentForm
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.adjustments.views import (
    ADJUSTMENT_ACTIONS,
    AdjustmentFilters,
    adjustments_for,
)
from trunkline.billing.models import Adjustment
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import url_of


class AdjustmentSerializer(SubjectSerializer):
    url = url_of("adjustment")

    class Meta:
        model = Adjustment
        fields = [
            *SubjectSerializer.COMMON,
            *("kind", "status", "description", "reason", "amount", "percent"),
            *("item_reference", "first_day", "last_day", "cut_off_on", "vat", "vat_reason"),
        ]


class AdjustmentDetailSerializer(SubjectDetails, AdjustmentSerializer):
    class Meta(AdjustmentSerializer.Meta):
        fields = [*AdjustmentSerializer.Meta.fields, *SubjectDetails.DETAILS]


class AdjustmentViewSet(SubjectViewSet):
    """Manual charges, one-off or recurring, and negotiated discounts."""

    action_set = ADJUSTMENT_ACTIONS
    serializer_class = AdjustmentSerializer
    detail_serializer_class = AdjustmentDetailSerializer
    filterset_class = AdjustmentFilters

    def visible(self) -> QuerySet[Adjustment]:
        return adjustments_for(self.user)

    @extend_schema(request=serializer_for(AdjustmentForm))
    def create(self, request: Request) -> Response:
        authorize(self.user, Permission.BILL)
        form = valid_form(request, partial(AdjustmentForm, user=self.user))
        return self.show(
            add_adjustment(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )
