from functools import partial

from django import forms
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.bank import operations
from trunkline.billing.bank.forms import AssignEntryForm, BankStatementForm, SetEntryAsideForm
from trunkline.billing.bank.matching import suggestions_for
from trunkline.billing.bank.views import BankEntryFilters, entries_for
from trunkline.billing.models import BankEntry
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, reference_to, url_of


class BankEntrySerializer(RecordSerializer):
    url = url_of("bank-entry", "pk")

    class Meta:
        model = BankEntry
        fields = [
            *("url", "id", "provider", "status", "value_on", "amount", "left", "currency"),
            *("payer_name", "payer_iban", "text", "end_to_end", "bank_reference", "filename"),
        ]


class BankEntryDetailSerializer(BankEntrySerializer):
    payments = reference_to(many=True)
    deposit = reference_to(allow_null=True)
    suggestions = serializers.SerializerMethodField()

    class Meta(BankEntrySerializer.Meta):
        fields = [*BankEntrySerializer.Meta.fields, "payments", "deposit", "remark", "suggestions"]

    def get_suggestions(self, entry: BankEntry) -> list[str]:
        return [item.reference for item in suggestions_for(entry)]


class ImportedStatementSerializer(serializers.Serializer):
    matched = serializers.IntegerField()
    to_match = serializers.IntegerField()
    known = serializers.IntegerField(help_text="Shown by an earlier statement.")
    skipped = serializers.IntegerField(help_text="Outgoing or pending.")


class BankEntryViewSet(ScopedViewSet):
    """The money that bank statements show coming in."""

    permission = Permission.OVERSEE
    write_permission = Permission.BILL
    serializer_class = BankEntrySerializer
    detail_serializer_class = BankEntryDetailSerializer
    filterset_class = BankEntryFilters

    def visible(self) -> QuerySet[BankEntry]:
        return entries_for(self.user)

    @extend_schema(
        request=serializer_for(BankStatementForm), responses={201: ImportedStatementSerializer}
    )
    def create(self, request: Request) -> Response:
        """Import a statement."""
        form = valid_form(request, partial(BankStatementForm, user=self.user))
        counts = operations.import_statement(actor=self.user, **form.cleaned_data)
        return Response(ImportedStatementSerializer(counts).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializer_for(AssignEntryForm))
    @action(["post"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Book what is left of it to an invoice, an account or a deposit."""
        entry = self.get_object()
        form: forms.Form = valid_form(request, AssignEntryForm)
        operations.assign_entry(actor=self.user, entry=entry, **form.cleaned_data)
        return self.show(entry)

    @extend_schema(request=serializer_for(SetEntryAsideForm))
    @action(["post"], detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        """Mark it as belonging to no account here."""
        entry = self.get_object()
        form: forms.Form = valid_form(request, SetEntryAsideForm)
        operations.set_entry_aside(actor=self.user, entry=entry, **form.cleaned_data)
        return self.show(entry)
