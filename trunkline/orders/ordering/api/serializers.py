from rest_framework import serializers

from trunkline.accounts.custom_fields.api import CustomValues
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.orders.models import Order, OrderItem, Proposal
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.web.api.serializers import (
    DecimalString,
    PricedLineSerializer,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)


class ScheduleRowSerializer(serializers.Serializer):
    first_month = serializers.IntegerField()
    last_month = serializers.IntegerField(allow_null=True)
    percent_off = DecimalString(is_amount=False)
    monthly = DecimalString()


class GuessSerializer(serializers.Serializer):
    label = serializers.CharField()  # type: ignore[assignment]
    answers = serializers.DictField(
        child=serializers.CharField(), help_text="By dotted path. Send them if this was meant."
    )


class PriceSerializer(serializers.Serializer):
    one_off = DecimalString()
    monthly = DecimalString()
    price_list = serializers.IntegerField(source="price_list.pk")
    lines = PricedLineSerializer(source="plan.lines", many=True)
    notes = StepSerializer(source="plan.notes", many=True)
    guesses = GuessSerializer(source="plan.guesses", many=True)


class OrderItemSerializer(RecordSerializer):
    service = reference_to(allow_null=True)
    lines = PricedLineSerializer(many=True)

    class Meta:
        model = OrderItem
        fields = [
            "id",
            "parent",
            "effect",
            "label",
            "specification",
            "commitment_months",
            "lines",
            "service",
        ]


class ProposalSerializer(RecordSerializer):
    lines = PricedLineSerializer(many=True)

    class Meta:
        model = Proposal
        fields = ["id", "reason", "decision", "one_off", "monthly", "lines"]


class OrderSerializer(SubjectSerializer):
    url = url_of("order")
    product = serializers.CharField(source="product_key")
    kind = serializers.ChoiceField(OrderKind.choices, source="product.kind")
    is_in_jeopardy = serializers.BooleanField()
    awaits_approval = serializers.BooleanField(
        help_text="It is a quote until a colleague approves."
    )
    custom_fields = CustomValues()

    class Meta:
        model = Order
        fields = [
            *SubjectSerializer.COMMON,
            "status",
            "product",
            "kind",
            "label",
            "customer_reference",
            "one_off",
            "monthly",
            "valid_until",
            "placed_at",
            "received_by",
            "clock_starts_on",
            "due_on",
            "is_clock_stopped",
            "effective_on",
            "billed_from",
            "awaits_price",
            "contest_until",
            "delivered_on",
            "cancellation_fee",
            "assignee",
            *("forecast_on", "is_in_jeopardy", "cost_centre", "site_contact", "custom_fields"),
            "awaits_approval",
        ]


class OrderDetailSerializer(SubjectDetails, OrderSerializer):
    project = reference_to(allow_null=True)
    items = OrderItemSerializer(many=True)
    schedule = ScheduleRowSerializer(many=True, help_text="Empty without free or reduced months.")
    proposals = ProposalSerializer(many=True)
    checks = StepSerializer(many=True)
    variation = StepSerializer(source="product.variation", allow_null=True)
    is_date_void = serializers.BooleanField(source="void_terms.date")
    is_price_void = serializers.BooleanField(source="void_terms.price")
    due_explanation = StepSerializer(source="due_steps", many=True)
    cancellation_explanation = StepSerializer(source="cancellation_steps", many=True)

    class Meta(OrderSerializer.Meta):
        fields = [
            *OrderSerializer.Meta.fields,
            "answers",
            "price_list",
            "items",
            "schedule",
            "question",
            "proposals",
            "checks",
            "variation",
            "is_date_void",
            "is_price_void",
            "due_explanation",
            "cancellation_explanation",
            "ready_on",
            *("ordered_by", "approved_by", "project", "customer_labels"),
            *SubjectDetails.DETAILS,
        ]
