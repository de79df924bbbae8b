from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from trunkline.accounts.custom_fields.api import CustomValues
from trunkline.accounts.models import Agreement
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.orders.corrections.suspending import own_suspensions
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.ordering.queries import in_brief
from trunkline.orders.services import queries
from trunkline.orders.services.actions import SERVICE_ACTIONS
from trunkline.orders.services.tables import ServiceFilters
from trunkline.web.api.serializers import (
    DecimalString,
    PricedLineSerializer,
    RecordSerializer,
    reference_to,
    url_of,
)


class ServiceVersionSerializer(RecordSerializer):
    lines = PricedLineSerializer(many=True)

    class Meta:
        model = ServiceVersion
        fields = ["valid_from", "valid_to", "specification", "price_list", "lines"]


class ServiceSerializer(SubjectSerializer):
    url = url_of("service")
    product = serializers.CharField(source="product_key")
    is_suspended = serializers.BooleanField()
    is_void = serializers.BooleanField(help_text="It was recorded by mistake, and never ran.")
    custom_fields = CustomValues()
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
            *("is_suspended", "is_void"),
            *("circuit_id", "cost_centre", "site_contact", "custom_fields"),
        ]


class RampStretchSerializer(serializers.Serializer):
    first_day = serializers.DateField(source="first")
    last_day = serializers.DateField(source="last")
    percent_off = DecimalString(is_amount=False)


class SuspensionSerializer(serializers.Serializer):
    first_day = serializers.DateField(source="first")
    last_day = serializers.DateField(source="last", allow_null=True)
    is_free = serializers.BooleanField()


class ServiceDetailSerializer(SubjectDetails, ServiceSerializer):
    suspensions = serializers.SerializerMethodField()
    versions = serializers.SerializerMethodField()
    ramp = RampStretchSerializer(source="own_ramp", many=True)

    class Meta(ServiceSerializer.Meta):
        fields = [
            *ServiceSerializer.Meta.fields,
            "versions",
            "ramp",
            "suspensions",
            *SubjectDetails.DETAILS,
        ]

    @extend_schema_field(SuspensionSerializer(many=True))
    def get_suspensions(self, service: Service) -> object:
        return SuspensionSerializer(own_suspensions(service), many=True).data

    @extend_schema_field(ServiceVersionSerializer(many=True))
    def get_versions(self, service: Service) -> object:
        """An earlier owner's terms are not the present one's business."""
        agreements = Agreement.visible_to(self.context["request"].user)
        versions = service.versions.filter(agreement__in=agreements)
        return ServiceVersionSerializer(versions, many=True, context=self.context).data


class ServiceViewSet(SubjectViewSet):
    """Services: what has been delivered."""

    action_set = SERVICE_ACTIONS
    serializer_class = ServiceSerializer
    detail_serializer_class = ServiceDetailSerializer
    filterset_class = ServiceFilters

    def visible(self) -> QuerySet[Service]:
        services = queries.services_for(self.user)
        shown = in_brief(services) if self.action == "list" else services
        return shown.prefetch_related("parent")
