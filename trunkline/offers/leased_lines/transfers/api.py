from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.activity.api.keying_in import customers_step, with_receipt
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.leased_lines.models import Transfer
from trunkline.offers.leased_lines.transfers.actions import (
    TRANSFER_ACTIONS,
    TransferForm,
    transfers_for,
)
from trunkline.offers.leased_lines.transfers.operations import offer_transfer
from trunkline.offers.leased_lines.transfers.views import TransferFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import StepSerializer, url_of


class TransferSerializer(SubjectSerializer):
    url = url_of("transfer")
    to_customer = serializers.CharField(source="to_agreement.customer.name")
    services = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Transfer
        fields = [*SubjectSerializer.COMMON, "status", "to_customer", "services", "first_day"]


class TransferDetailSerializer(SubjectDetails, TransferSerializer):
    descriptions = StepSerializer(many=True)

    class Meta(TransferSerializer.Meta):
        fields = [*TransferSerializer.Meta.fields, "descriptions", *SubjectDetails.DETAILS]


class TransferViewSet(SubjectViewSet):
    """Takeovers of leased lines: the owner offers, and the other customer accepts."""

    action_set = TRANSFER_ACTIONS
    serializer_class = TransferSerializer
    detail_serializer_class = TransferDetailSerializer
    filterset_class = TransferFilters

    def visible(self) -> QuerySet[Transfer]:
        return transfers_for(self.user)

    @extend_schema(
        request=with_receipt(serializer_for(TransferForm)),
        responses={201: TransferDetailSerializer},
    )
    @customers_step
    def create(self, request: Request) -> Response:
        form = valid_form(request, partial(TransferForm, user=self.user))
        return self.show(
            offer_transfer(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )
