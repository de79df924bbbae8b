from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.interest.claims import claims_of
from trunkline.billing.interest.views import invoices_with_interest
from trunkline.billing.ledger.models import OpenItem
from trunkline.billing.models import Account
from trunkline.billing.reminders.views import OverdueFilters
from trunkline.web.api.serializers import (
    DecimalString,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)
from trunkline.web.api.views import Endpoint


class LateClaimSerializer(serializers.Serializer):
    invoice = serializers.CharField(source="item.reference")
    part = serializers.CharField(help_text="`interest` or `fee`.")
    owed = DecimalString(source="owed.amount", help_text="Up to today.")
    charged = DecimalString()
    waived = DecimalString()
    undecided = DecimalString(help_text="Negative if too much was charged.")
    lacks_rate = serializers.BooleanField()
    explanation = StepSerializer(source="steps", many=True)


class InterestOfAccount(Endpoint):
    permission = Permission.OVERSEE

    @extend_schema(responses=LateClaimSerializer(many=True))
    def get(self, request: Request, reference: str) -> Response:
        """The interest and the recovery fee of each invoice that is late or was paid late."""
        account = get_object_or_404(Account.visible_to(self.user), reference=reference)
        context = {"currency": account.currency}
        return Response(LateClaimSerializer(claims_of(account), many=True, context=context).data)


class LateInvoiceSerializer(RecordSerializer):
    url = url_of("interest")
    account = reference_to()
    customer = serializers.CharField(source="customer.name")
    currency = serializers.CharField()

    class Meta:
        model = OpenItem
        fields = [
            "url",
            "reference",
            "former_number",
            "account",
            "customer",
            "currency",
            "due_on",
            "balance",
        ]


class LateInvoiceViewSet(ScopedViewSet):
    """Invoices whose interest may wait for a decision. Their account has the amounts."""

    permission = Permission.OVERSEE
    lookup_field = "reference"
    serializer_class = LateInvoiceSerializer
    filterset_class = OverdueFilters

    def visible(self) -> QuerySet[OpenItem]:
        return invoices_with_interest(self.user)
