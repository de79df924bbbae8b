from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.ledger.actions import ACCOUNT_ACTIONS
from trunkline.billing.ledger.ageing import balances_for
from trunkline.billing.ledger.allocating import settlements_of
from trunkline.billing.ledger.forms import JournalForm, StatementForm
from trunkline.billing.ledger.statements import statement_of
from trunkline.billing.ledger.views import BalanceFilters, journal_download, statement_download
from trunkline.billing.models import Account
from trunkline.web.api.forms import serializer_for
from trunkline.web.api.openapi.files import CSV, PDF, XLSX, file_of
from trunkline.web.api.serializers import DecimalString, InCurrency, url_of
from trunkline.web.api.views import Download


class SettlementSerializer(serializers.Serializer):
    reference = serializers.CharField(source="other.reference")
    amount = DecimalString()


@extend_schema_field(SettlementSerializer(many=True))
class SettlementsField(serializers.ReadOnlyField):
    """What a document or payment was set against."""

    def get_attribute(self, record: Any) -> object:
        return SettlementSerializer(
            settlements_of(record.item), many=True, context=self.context
        ).data


class BalanceSerializer(SubjectSerializer):
    url = url_of("balance")
    not_due = DecimalString()
    late_30 = DecimalString()
    late_60 = DecimalString()
    late_90 = DecimalString()
    later = DecimalString()
    credit = DecimalString()
    balance = DecimalString()

    class Meta:
        model = Account
        fields = [
            *SubjectSerializer.COMMON,
            *("not_due", "late_30", "late_60", "late_90", "later", "credit", "balance"),
        ]


class BalanceDetailSerializer(SubjectDetails, BalanceSerializer):
    class Meta(BalanceSerializer.Meta):
        fields = [*BalanceSerializer.Meta.fields, *SubjectDetails.DETAILS]


class BalanceViewSet(SubjectViewSet):
    """Each payer's account under an agreement, with what is unpaid by how late it is."""

    action_set = ACCOUNT_ACTIONS
    serializer_class = BalanceSerializer
    detail_serializer_class = BalanceDetailSerializer
    filterset_class = BalanceFilters

    def visible(self) -> QuerySet[Any]:
        return balances_for(self.user)


class StatementRowSerializer(serializers.Serializer):
    booked_on = serializers.DateField(source="item.booked_on")
    reference = serializers.CharField(source="item.reference")
    former_number = serializers.CharField(source="item.former_number")
    kind = serializers.CharField(source="item.source.kind")
    due_on = serializers.DateField(source="item.due_on", allow_null=True)
    amount = DecimalString(source="item.amount")
    balance = DecimalString()


class StatementSerializer(InCurrency):
    currency = serializers.CharField(source="account.currency")
    first_day = serializers.DateField(source="days.first")
    last_day = serializers.DateField(source="days.last")
    opening = DecimalString()
    rows = StatementRowSerializer(many=True)
    closing = DecimalString()


def _answers(form: Any) -> dict[str, Any]:
    if not form.is_valid():
        raise serializers.ValidationError(
            {name: list(texts) for name, texts in form.errors.items()}
        )
    return dict(form.cleaned_data)


class StatementOfAccount(Download):
    permission = Permission.VIEW

    @extend_schema(
        parameters=[serializer_for(StatementForm)],
        responses={
            (200, "application/json"): StatementSerializer,
            **file_of(PDF, XLSX, CSV),
        },
    )
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """What was booked, by default in the last twelve months. `export` makes it a file."""
        account = get_object_or_404(Account.visible_to(self.user), reference=reference)
        asked = _answers(StatementForm(request.query_params))
        export = asked.pop("export")
        statement = statement_of(account, **asked)
        if export:
            return statement_download(statement, export)
        return Response(StatementSerializer(statement).data)


class Journal(Download):
    permission = Permission.OVERSEE

    @extend_schema(parameters=[serializer_for(JournalForm)], responses=file_of(XLSX, CSV))
    def get(self, request: Request) -> HttpResponseBase:
        """A provider's books as double entries, by default for last month."""
        usual = {field.name: field.value() for field in JournalForm(user=self.user)}
        form = JournalForm(usual | request.query_params.dict(), user=self.user)
        return journal_download(**_answers(form))
