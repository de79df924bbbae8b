from typing import Any

from rest_framework import serializers
from rest_framework.reverse import reverse

from trunkline.reports.measures import FigureValue
from trunkline.reports.selection import SelectionForm
from trunkline.web.api.forms import serializer_for
from trunkline.web.api.paging import Paging

_SelectionQuery: Any = serializer_for(SelectionForm)


class DashboardQuery(_SelectionQuery):
    anew = serializers.BooleanField(required=False, help_text="Do not use figures that were kept.")


class FigureQuery(_SelectionQuery):
    by = serializers.CharField(required=False, help_text="Such as month, offer or customer.")
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(
        min_value=1, max_value=Paging.max_page_size, default=Paging.page_size
    )


class FigureValueSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Of its month, customer or so. Empty for a total.")
    name = serializers.CharField(source="label")
    value = serializers.CharField(allow_null=True, help_text="A decimal number.")
    currency = serializers.CharField(help_text="Empty for a mean over all currencies.")
    count = serializers.IntegerField(source="rows")
    rows = serializers.SerializerMethodField(help_text="Where the rows behind it are.")

    def get_rows(self, value: FigureValue) -> str:
        url = reverse("api:figure", [value.measure.key], request=self.context["request"])
        return f"{url}?{value.selection.query}"


class MeasuredSerializer(serializers.Serializer):
    key = serializers.CharField(source="measure.key")
    title = serializers.CharField(source="measure.title")
    definition = serializers.CharField(source="measure.definition")
    unit = serializers.CharField(source="measure.unit", help_text="money, percent or days.")
    by = serializers.CharField(help_text="Empty for a total.")
    values = FigureValueSerializer(many=True)


class DashboardSerializer(serializers.Serializer):
    first_day = serializers.DateField(source="days.first")
    last_day = serializers.DateField(source="days.last")
    kept_since = serializers.DateTimeField(allow_null=True, help_text="Null if they are new.")
    figures = MeasuredSerializer(many=True)
    breakdowns = MeasuredSerializer(many=True)


class FactRowSerializer(serializers.Serializer):
    reference = serializers.CharField()
    about = serializers.CharField()
    day = serializers.DateField(allow_null=True)
    groups = serializers.DictField(child=serializers.CharField())
    value = serializers.CharField(help_text="An amount, days, or for a share 1 or 0.")
    currency = serializers.CharField()


class FigureRowsSerializer(MeasuredSerializer):
    count = serializers.IntegerField()
    rows = FactRowSerializer(many=True)


class OverviewListSerializer(serializers.Serializer):
    title = serializers.CharField()
    count = serializers.IntegerField()
    first = serializers.ListField(child=serializers.CharField(), help_text="Their references.")


class LatestEventSerializer(serializers.Serializer):
    reference = serializers.CharField(source="subject_reference")
    sentence = serializers.CharField()
    recorded_at = serializers.DateTimeField()


class CustomerOverviewSerializer(serializers.Serializer):
    figures = MeasuredSerializer(many=True)
    lists = OverviewListSerializer(many=True)
    events = LatestEventSerializer(many=True)
