from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.billing.interest.claims import claims_of
from trunkline.billing.models import Account
from trunkline.web.api.serializers import DecimalString, StepSerializer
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
