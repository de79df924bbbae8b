from django.db.models import QuerySet
from rest_framework import serializers

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.ledger.ageing import overdue_items_for
from trunkline.billing.models import OpenItem
from trunkline.billing.reminders.consequences import open_consequences
from trunkline.billing.reminders.views import OverdueFilters
from trunkline.web.api.serializers import DecimalString, RecordSerializer, reference_to, url_of


class OverdueSerializer(RecordSerializer):
    url = url_of("overdue")
    account = reference_to()
    customer = serializers.CharField(source="customer.name")
    currency = serializers.CharField()
    days_late = serializers.IntegerField()
    overdue = DecimalString(source="undisputed")
    next_steps = serializers.SerializerMethodField(help_text="Actions of the invoice.")

    class Meta:
        model = OpenItem
        fields = [
            *("url", "reference", "account", "customer", "currency", "due_on", "days_late"),
            *("overdue", "disputed", "reminders_sent", "next_steps"),
        ]

    def get_next_steps(self, item: OpenItem) -> list[str]:
        return [action.name for action in open_consequences(item.document)] if item.document else []


class OverdueViewSet(ScopedViewSet):
    """What is past its due date and not disputed."""

    permission = Permission.OVERSEE
    lookup_field = "reference"
    serializer_class = OverdueSerializer
    filterset_class = OverdueFilters

    def visible(self) -> QuerySet[OpenItem]:
        return overdue_items_for(self.user)
