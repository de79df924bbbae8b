from typing import Any

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.billing.copies import PartyCopy
from trunkline.billing.documents import downloads
from trunkline.billing.documents.actions import DOCUMENT_ACTIONS
from trunkline.billing.documents.changes import ChangeReason, changes_since_last
from trunkline.billing.documents.tables import DocumentFilters
from trunkline.billing.ledger.api import SettlementsField
from trunkline.billing.models import Document, Line, OpenItem
from trunkline.billing.queries import documents_for
from trunkline.web.api.openapi.files import PDF, XLSX, file_of
from trunkline.web.api.serializers import (
    DecimalString,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)
from trunkline.web.api.views import Download

TOTALS = ["net", "vat", "total", "set_off", "amount_due"]


@extend_schema_field(PartyCopy.model_json_schema())
class PartyCopyField(serializers.ReadOnlyField):
    def to_representation(self, value: PartyCopy) -> object:
        return value.model_dump()


class VatBandSerializer(serializers.Serializer):
    rate = DecimalString(is_amount=False, allow_null=True)
    base = DecimalString()
    vat = DecimalString()
    reason = serializers.CharField(help_text="Why a manual charge is exempt or outside VAT.")


class NoteSerializer(serializers.Serializer):
    purpose = serializers.CharField()
    text = serializers.CharField()


class CitationSerializer(serializers.Serializer):
    number = serializers.CharField()
    issued_on = serializers.DateField()
    identifier = serializers.CharField()


class LineSerializer(RecordSerializer):
    explanation = StepSerializer(source="steps", many=True)

    class Meta:
        model = Line
        fields = [
            *("position", "item_reference", "heading", "description", "first_day", "last_day"),
            *("amount", "vat_rate", "vat_reason", "price_list", "explanation"),
            *("product_key", "site", "circuit_id", "cost_centre", "order_number"),
        ]


class DocumentSerializer(SubjectSerializer):
    url = url_of("invoice")
    pdf = serializers.HyperlinkedIdentityField("api:invoice-pdf", lookup_field="reference")
    account = reference_to()
    amount_due = DecimalString(help_text="On the day of issue.")
    balance = DecimalString(source="item.balance", help_text="What is left to pay now.")
    disputed = DecimalString(source="item.disputed")
    status = serializers.ChoiceField(OpenItem.Status.choices, source="item.status")

    class Meta:
        model = Document
        fields = [
            *SubjectSerializer.COMMON,
            *("pdf", "account", "kind", "run", "issued_on", "due_on"),
            *TOTALS,
            *("balance", "disputed", "status"),
        ]


class DocumentDetailSerializer(SubjectDetails, DocumentSerializer):
    seller = PartyCopyField()
    buyer = PartyCopyField()
    cites = CitationSerializer(many=True)
    vat_bands = VatBandSerializer(many=True)
    legal_wording = NoteSerializer(many=True)
    line_count = serializers.IntegerField()
    lines = LineSerializer(many=True, source="lines_shown")
    settlements = SettlementsField()

    class Meta(DocumentSerializer.Meta):
        fields = [
            *DocumentSerializer.Meta.fields,
            *("seller", "buyer", "cig", "cup", "cites", "reason", "vat_treatment", "vat_bands"),
            *("stamp_duty", "legal_wording", "line_count", "lines", "settlements"),
            *SubjectDetails.DETAILS,
        ]

    def to_representation(self, instance: Any) -> Any:
        asked = getattr(self.context.get("request"), "query_params", {})
        has_lines = asked.get("lines") not in serializers.BooleanField.FALSE_VALUES
        instance.lines_shown = instance.lines.iterator() if has_lines else []
        return super().to_representation(instance)


class DocumentQuerySerializer(serializers.Serializer):
    lines = serializers.BooleanField(
        default=True, help_text="With false, `lines` is empty. `items/` has them page by page."
    )


class ItemChangeSerializer(serializers.Serializer):
    reference = serializers.CharField()
    before = DecimalString()
    now = DecimalString()


class ReasonedChangeSerializer(serializers.Serializer):
    reason = serializers.CharField(help_text=", ".join(ChangeReason.values))
    difference = DecimalString()
    items = ItemChangeSerializer(many=True)


class InvoiceChangesSerializer(serializers.Serializer):
    previous = serializers.CharField(allow_null=True, help_text="Null if there is none.")
    difference = DecimalString(allow_null=True, help_text="Before tax.")
    reasons = ReasonedChangeSerializer(many=True)


class DocumentViewSet(SubjectViewSet):
    """Invoices, credit notes, and statements of penalties or interest. Credits are negative."""

    action_set = DOCUMENT_ACTIONS
    serializer_class = DocumentSerializer
    detail_serializer_class = DocumentDetailSerializer
    filterset_class = DocumentFilters

    def visible(self) -> QuerySet[Document]:
        return documents_for(self.user)

    @extend_schema(parameters=[DocumentQuerySerializer])
    def retrieve(self, request: Request, *args: object, **kwargs: object) -> Response:
        DocumentQuerySerializer(data=request.query_params.dict()).is_valid(raise_exception=True)
        return super().retrieve(request, *args, **kwargs)

    @extend_schema(responses=LineSerializer(many=True))
    @action(detail=True, serializer_class=LineSerializer, filterset_class=None)
    def items(self, request: Request, reference: str) -> Response:
        """Its lines, page by page."""
        return self.page_of(self.get_object().lines.all())

    @extend_schema(responses=InvoiceChangesSerializer)
    @action(detail=True)
    def changes(self, request: Request, reference: str) -> Response:
        """What differs from the account's last invoice, and why."""
        document = self.get_object()
        changes: object = changes_since_last(document) or {"reasons": []}
        context = {"currency": document.currency}
        return Response(InvoiceChangesSerializer(changes, context=context).data)


class _DocumentDownload(Download):
    permission = Permission.VIEW

    def document(self) -> Document:
        return get_object_or_404(documents_for(self.user), reference=self.kwargs["reference"])


class DocumentPdf(_DocumentDownload):
    @extend_schema(responses=file_of(PDF))
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """The document as its buyer receives it."""
        return downloads.as_pdf(self.document())


class DocumentXml(_DocumentDownload):
    @extend_schema(responses=file_of("application/xml"))
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """The e-invoice. A penalty statement has none."""
        return downloads.as_xml(self.document())


class DocumentLines(_DocumentDownload):
    @extend_schema(responses=file_of(XLSX))
    def get(self, request: Request, reference: str) -> HttpResponseBase:
        """Every line with its working, as a spreadsheet."""
        return downloads.as_spreadsheet(self.document())
