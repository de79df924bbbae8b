from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import TypeAdapter
from rest_framework import serializers
from rest_framework.decorators import action as route
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.core.schemas import Moment
from trunkline.imports.reports import Outcome
from trunkline.orders.services.queries import services_for
from trunkline.usage.meters.charging import charges_of
from trunkline.usage.meters.measuring import standing_samples
from trunkline.usage.meters.models import MeteredMonth, MeterReading
from trunkline.usage.meters.operations import record_samples
from trunkline.usage.meters.queries import months_for, readings_of
from trunkline.usage.meters.views import MeteredMonthFilters
from trunkline.web.api.forms import MomentText
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.serializers import (
    DecimalString,
    FigureSerializer,
    RecordSerializer,
    reference_to,
    url_of,
)
from trunkline.web.api.views import Endpoint
from trunkline.web.forms import MAX_TEXT_LENGTH

MOST_SAMPLES_A_REQUEST = 10_000
_MOMENT = TypeAdapter[datetime](Moment)


class MeteredMonthSerializer(RecordSerializer):
    url = url_of("metered-month", "pk")
    service = reference_to()

    class Meta:
        model = MeteredMonth
        fields = [
            *("url", "id", "agreement", "service", "meter", "label", "kind", "unit", "month"),
            *("first_day", "last_day", "status", "quantity", "sample_count", "amount"),
        ]


class UseChargeSerializer(FigureSerializer):
    description = serializers.CharField()


class MeteredMonthDetailSerializer(MeteredMonthSerializer):
    currency = serializers.CharField()
    charges = serializers.SerializerMethodField()

    class Meta(MeteredMonthSerializer.Meta):
        fields = [*MeteredMonthSerializer.Meta.fields, "currency", "charges"]

    @extend_schema_field(UseChargeSerializer(many=True))
    def get_charges(self, month: MeteredMonth) -> object:
        return UseChargeSerializer(charges_of(month), many=True).data


class MeterReadingSerializer(RecordSerializer):
    recorded_by = serializers.CharField(allow_null=True)
    is_withdrawal = serializers.BooleanField()

    class Meta:
        model = MeterReading
        fields = [
            *("id", "day", "value", "sample_count", "is_withdrawal"),
            *("reason", "recorded_by", "recorded_at"),
        ]


class StandingSampleSerializer(serializers.Serializer):
    time = serializers.DateTimeField()
    inbound = DecimalString()
    outbound = DecimalString()


class MeteredMonthViewSet(ScopedViewSet):
    """What each meter of a service measured in each month, and what that costs."""

    serializer_class = MeteredMonthSerializer
    detail_serializer_class = MeteredMonthDetailSerializer
    filterset_class = MeteredMonthFilters

    def visible(self) -> QuerySet[MeteredMonth]:
        return months_for(self.user)

    @extend_schema(responses=MeterReadingSerializer(many=True))
    @route(detail=True, serializer_class=MeterReadingSerializer, filterset_class=None)
    def readings(self, request: Request, pk: str) -> Response:
        """All that was recorded, newest first, with corrections and withdrawals."""
        return self.page_of(readings_of(self.get_object(), self.user))

    @extend_schema(responses=StandingSampleSerializer(many=True))
    @route(detail=True, pagination_class=None)
    def samples(self, request: Request, pk: str) -> Response:
        """Those that count, in the order of time."""
        month = self.get_object()
        by_day = standing_samples(month.service_id, month.meter, month.days)
        rows = [
            {"time": at, **sample._asdict()}
            for samples in by_day.values()
            for at, sample in samples.items()
        ]
        return Response(StandingSampleSerializer(rows, many=True).data)


class SentSampleSerializer(serializers.Serializer):
    time = MomentText(help_text="Without an offset, it is the offer's local time.")
    inbound = serializers.DecimalField(None, None)
    outbound = serializers.DecimalField(None, None)

    def validate_time(self, text: str) -> datetime:
        try:
            return _MOMENT.validate_python(text)
        except ValueError:
            example = {"example": "2026-03-31T09:30:00+02:00"}
            raise serializers.ValidationError(_("Write it as in %(example)s") % example) from None


class SamplesInputSerializer(serializers.Serializer):
    meter = serializers.CharField(default="", help_text="Not needed if the service has only one.")
    samples = serializers.ListField(
        child=SentSampleSerializer(), min_length=1, max_length=MOST_SAMPLES_A_REQUEST
    )
    reason = serializers.CharField(default="", allow_blank=True, max_length=MAX_TEXT_LENGTH)


class SamplesRecordedSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class ServiceSamples(Endpoint):
    permission = Permission.OVERSEE
    write_permission = Permission.BILL

    @extend_schema(request=SamplesInputSerializer, responses=SamplesRecordedSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Record many samples, or none if one is refused. Sending them again changes nothing."""
        service = get_object_or_404(services_for(self.user), reference=reference)
        body = valid_body(SamplesInputSerializer, request)
        samples = [(each["time"], each["inbound"], each["outbound"]) for each in body["samples"]]
        outcomes = record_samples(actor=self.user, service=service, **body | {"samples": samples})
        return Response({outcome.value: outcomes[outcome] for outcome in Outcome})
