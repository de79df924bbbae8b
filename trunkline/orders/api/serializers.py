from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.accounts.models import Agreement
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.core.api.serializers import (
    DecimalString,
    PricedLineSerializer,
    RecordSerializer,
    StepSerializer,
    reference_to,
    url_of,
)
from trunkline.orders.models import Order, OrderItem, Proposal, Service, ServiceVersion
from trunkline.orders.products import Kind


class PriceSerializer(serializers.Serializer):
    one_off = DecimalString()
    monthly = DecimalString()
    price_list = serializers.IntegerField(source="price_list.pk")
    lines = PricedLineSerializer(source="plan.lines", many=True)
    notes = StepSerializer(source="plan.notes", many=True)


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
    kind = serializers.ChoiceField(Kind.choices, source="product.kind")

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
        ]


class OrderDetailSerializer(SubjectDetails, OrderSerializer):
    items = OrderItemSerializer(many=True)
    proposals = ProposalSerializer(many=True)
    checks = StepSerializer(many=True)
    due_explanation = StepSerializer(source="due_steps", many=True)
    cancellation_explanation = StepSerializer(source="cancellation_steps", many=True)

    class Meta(OrderSerializer.Meta):
        fields = [
            *OrderSerializer.Meta.fields,
            "answers",
            "price_list",
            "items",
            "question",
            "proposals",
            "checks",
            "due_explanation",
            "cancellation_explanation",
            "ready_on",
            "ordered_by",
            *SubjectDetails.DETAILS,
        ]


class ServiceVersionSerializer(RecordSerializer):
    lines = PricedLineSerializer(many=True)

    class Meta:
        model = ServiceVersion
        fields = ["valid_from", "valid_to", "specification", "price_list", "lines"]


class ServiceSerializer(SubjectSerializer):
    url = url_of("service")
    product = serializers.CharField(source="product_key")
    parent = reference_to(allow_null=True)  # type: ignore[assignment]

    class Meta:
        model = Service
        fields = [
            *SubjectSerializer.COMMON,
            "status",
            "product",
            "label",
            "customer_reference",
            "parent",
            "monthly",
            "started_on",
            "committed_until",
            "ended_on",
            "moved_in_on",
            "billed_elsewhere_to",
        ]


class ServiceDetailSerializer(SubjectDetails, ServiceSerializer):
    versions = serializers.SerializerMethodField()

    class Meta(ServiceSerializer.Meta):
        fields = [*ServiceSerializer.Meta.fields, "versions", *SubjectDetails.DETAILS]

    @extend_schema_field(ServiceVersionSerializer(many=True))
    def get_versions(self, service: Service) -> Any:
        """An earlier owner's terms are not the present one's business."""
        agreements = Agreement.visible_to(self.context["request"].user)
        versions = service.versions.filter(agreement__in=agreements)
        return ServiceVersionSerializer(versions, many=True, context=self.context).data
