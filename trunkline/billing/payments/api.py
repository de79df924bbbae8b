from django.db.models import QuerySet
from rest_framework import serializers

from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.ledger.api import SettlementsField
from trunkline.billing.models import Payment
from trunkline.billing.payments.views import PAYMENT_ACTIONS, PaymentFilters, payments_for
from trunkline.web.api.serializers import DecimalString, reference_to, url_of


class PaymentSerializer(SubjectSerializer):
    url = url_of("payment")
    account = reference_to()
    unused = DecimalString()
    former_number = serializers.CharField(
        source="item.former_number", help_text="If it was moved in."
    )

    class Meta:
        model = Payment
        fields = [
            *SubjectSerializer.COMMON,
            "account",
            "kind",
            "value_on",
            "amount",
            "unused",
            "former_number",
        ]


class PaymentDetailSerializer(SubjectDetails, PaymentSerializer):
    reverses = reference_to(allow_null=True)
    settlements = SettlementsField()

    class Meta(PaymentSerializer.Meta):
        fields = [
            *PaymentSerializer.Meta.fields,
            *("remark", "reverses", "settlements"),
            *SubjectDetails.DETAILS,
        ]


class PaymentViewSet(SubjectViewSet):
    """Money that came in or, if negative, went back. It is recorded on an invoice or a balance."""

    action_set = PAYMENT_ACTIONS
    serializer_class = PaymentSerializer
    detail_serializer_class = PaymentDetailSerializer
    filterset_class = PaymentFilters

    def visible(self) -> QuerySet[Payment]:
        return payments_for(self.user)
