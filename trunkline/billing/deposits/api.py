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
from trunkline.billing.deposits.actions import DEPOSIT_ACTIONS
from trunkline.billing.deposits.forms import DepositForm
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.deposits.views import DepositFilters
from trunkline.billing.models import Deposit, DepositMovement
from trunkline.billing.queries import deposits_for
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, StepSerializer, url_of


class DepositMovementSerializer(RecordSerializer):
    class Meta:
        model = DepositMovement
        fields = ["moved_on", "amount"]


class DepositSerializer(SubjectSerializer):
    url = url_of("deposit")

    class Meta:
        model = Deposit
        fields = [
            *SubjectSerializer.COMMON,
            "status",
            "required",
            "held",
            "due_on",
            "next_review_on",
        ]


class DepositDetailSerializer(SubjectDetails, DepositSerializer):
    explanation = StepSerializer(source="steps", many=True)
    movements = DepositMovementSerializer(many=True)

    class Meta(DepositSerializer.Meta):
        fields = [
            *DepositSerializer.Meta.fields,
            "explanation",
            "movements",
            *SubjectDetails.DETAILS,
        ]


class DepositViewSet(SubjectViewSet):
    """Securities that the provider has asked for."""

    action_set = DEPOSIT_ACTIONS
    serializer_class = DepositSerializer
    detail_serializer_class = DepositDetailSerializer
    filterset_class = DepositFilters

    def visible(self) -> QuerySet[Deposit]:
        return deposits_for(self.user)

    @extend_schema(request=serializer_for(DepositForm))
    def create(self, request: Request) -> Response:
        authorize(self.user, Permission.BILL)
        form = valid_form(request, partial(DepositForm, user=self.user))
        return self.show(
            ask_for_deposit(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )
