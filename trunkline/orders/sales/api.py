from functools import partial
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.orders.models import Order, QuoteRevision, SalesQuote
from trunkline.orders.ordering.api.serializers import ScheduleRowSerializer
from trunkline.orders.sales import editing, starting
from trunkline.orders.sales.actions import SALES_QUOTE_ACTIONS
from trunkline.orders.sales.forms import NewQuoteForm, ProspectForm
from trunkline.orders.sales.queries import QuoteView, sales_quotes_for
from trunkline.orders.sales.views import SalesQuoteFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.serializers import (
    DecimalString,
    PricedLineSerializer,
    RecordSerializer,
    url_of,
)


class PricedServiceSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="quoted_id")
    site = serializers.CharField()
    description = serializers.CharField(source="label")
    product = serializers.CharField(source="product_key")
    answers = serializers.DictField()
    one_off = DecimalString()
    monthly = DecimalString()
    pays_now = DecimalString(allow_null=True, help_text="A month, for a renewal.")
    lines = PricedLineSerializer(many=True)


class QuoteOptionSerializer(serializers.Serializer):
    months = serializers.IntegerField(allow_null=True)
    one_off = DecimalString()
    monthly = DecimalString()
    yearly = DecimalString()
    value = DecimalString(help_text="All that is paid in the term.")
    schedule = ScheduleRowSerializer(many=True)
    services = PricedServiceSerializer(many=True)


class QuoteRevisionSerializer(RecordSerializer):
    options = QuoteOptionSerializer(many=True)

    class Meta:
        model = QuoteRevision
        fields = ["number", "sent_at", "valid_until", "message", "options"]


class SalesQuoteSerializer(SubjectSerializer):
    url = url_of("sales-quote")
    lost_for = serializers.SerializerMethodField(help_text="Only staff see it.")

    class Meta:
        model = SalesQuote
        fields = [
            *SubjectSerializer.COMMON,
            *("status", "title", "valid_until", "times_sent"),
            *("accepted_by", "accepted_at", "accepted_months", "lost_for"),
        ]

    def get_lost_for(self, quote: SalesQuote) -> str:
        return "" if self.context["request"].user.customer_id else quote.lost_for


class SalesQuoteDetailSerializer(SubjectDetails, SalesQuoteSerializer):
    options = serializers.SerializerMethodField(
        help_text="As last sent. Staff see a draft at today's prices."
    )
    revisions = serializers.SerializerMethodField()
    orders = serializers.SerializerMethodField()

    class Meta(SalesQuoteSerializer.Meta):
        fields = [
            *SalesQuoteSerializer.Meta.fields,
            *("options", "revisions", "orders"),
            *SubjectDetails.DETAILS,
        ]

    @extend_schema_field(QuoteOptionSerializer(many=True))
    def get_options(self, quote: SalesQuote) -> object:
        options = QuoteView.of(quote, self.context["request"].user).options
        return QuoteOptionSerializer(options, many=True, context=self.context).data

    @extend_schema_field(QuoteRevisionSerializer(many=True))
    def get_revisions(self, quote: SalesQuote) -> object:
        sent = quote.revisions.exclude(sent_at=None)
        return QuoteRevisionSerializer(sent, many=True, context=self.context).data

    def get_orders(self, quote: SalesQuote) -> list[str]:
        orders = Order.objects.filter(pk__in=quote.services.values("order")).order_by("pk")
        return list(orders.values_list("reference", flat=True))


class QuotedServiceInputSerializer(serializers.Serializer):
    product = serializers.CharField(max_length=60, help_text="One that starts a service.")
    answers = serializers.DictField(help_text="As for an order of that product.")
    site = serializers.CharField(max_length=60, allow_blank=True, default="")
    replaces = serializers.IntegerField(
        required=False, min_value=1, max_value=2**31 - 1, help_text="The id of one of its services."
    )


class SalesQuoteViewSet(SubjectViewSet):
    """Quotes that the provider has prepared, with prices of their own."""

    action_set = SALES_QUOTE_ACTIONS
    serializer_class = SalesQuoteSerializer
    detail_serializer_class = SalesQuoteDetailSerializer
    filterset_class = SalesQuoteFilters

    def visible(self) -> QuerySet[SalesQuote]:
        return sales_quotes_for(self.user)

    @extend_schema(
        request=serializer_for(NewQuoteForm), responses={201: SalesQuoteDetailSerializer}
    )
    def create(self, request: Request) -> Response:
        """Start a draft under an agreement."""
        asked = self._form(request, NewQuoteForm).cleaned_data
        return self.show(starting.start_quote(actor=self.user, **asked), status.HTTP_201_CREATED)

    @extend_schema(
        request=serializer_for(ProspectForm), responses={201: SalesQuoteDetailSerializer}
    )
    @action(["post"], detail=False)
    def prospect(self, request: Request) -> Response:
        """Start a draft for a company that has no agreement on the offer."""
        quote = starting.quote_for_prospect(
            actor=self.user, **self._form(request, ProspectForm).asked
        )
        return self.show(quote, status.HTTP_201_CREATED)

    @extend_schema(request=QuotedServiceInputSerializer)
    @action(["post"], detail=True)
    def services(self, request: Request, reference: str) -> Response:
        """Add a service to a draft, or replace one."""
        quote = self.get_object()
        authorize(self.user, Permission.SELL)
        body = valid_body(QuotedServiceInputSerializer, request)
        editing.quote_service(actor=self.user, quote=quote, **body)
        return self.show(quote)

    def _form(self, request: Request, form: Any) -> Any:
        authorize(self.user, Permission.SELL)
        return valid_form(request, partial(form, user=self.user))
