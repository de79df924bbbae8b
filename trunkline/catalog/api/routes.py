from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.history import WithHistory
from trunkline.accounts.api.viewsets import ScopedViewSet, record_viewset
from trunkline.accounts.roles import Permission
from trunkline.catalog import operations, queries
from trunkline.catalog.api.rules import rule_routes
from trunkline.catalog.closing_days import CLOSING_DAYS
from trunkline.catalog.files import FORMATS, price_list_download
from trunkline.catalog.forms import CopyForm, PublishForm
from trunkline.catalog.models import PriceList
from trunkline.catalog.tables import PriceListFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.inputs import valid_body
from trunkline.web.api.openapi.files import CSV, XLSX, file_of
from trunkline.web.api.serializers import DecimalString, RecordSerializer, url_of
from trunkline.web.api.views import Download


def _figures_field() -> serializers.DictField:
    figure = serializers.DecimalField(max_digits=18, decimal_places=6)
    return serializers.DictField(child=serializers.DictField(child=figure))


class FiguresSerializer(serializers.Serializer):
    figures = _figures_field()


class FigureChangeSerializer(serializers.Serializer):
    place = serializers.CharField()
    old = DecimalString(allow_null=True)
    new = DecimalString(allow_null=True)
    author = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField(allow_null=True)


class FindingSerializer(serializers.Serializer):
    table = serializers.CharField(source="grid")
    message = serializers.CharField()
    is_blocking = serializers.BooleanField()


class PriceListSerializer(RecordSerializer):
    url = url_of("price-list", "pk")

    class Meta:
        model = PriceList
        fields = ["url", "id", "offer_key", "name", "status", "valid_from", "copied_from"]
        fields += ["provider"]


class PriceListDetailSerializer(PriceListSerializer):
    tables = serializers.SerializerMethodField(help_text="Figures by table, row and column.")
    changes = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField(help_text="Likely slips in a draft.")

    class Meta(PriceListSerializer.Meta):
        fields = [*PriceListSerializer.Meta.fields, "changes", "findings", "tables"]

    @extend_schema_field(FindingSerializer(many=True))
    def get_findings(self, price_list: PriceList) -> object:
        findings = queries.findings(price_list) if price_list.is_draft else []
        return FindingSerializer(findings, many=True).data

    @extend_schema_field(serializers.DictField(child=_figures_field()))
    def get_tables(self, price_list: PriceList) -> object:
        tariff = queries.tariff_of(price_list)
        tables: dict[str, Any] = {}
        for table, row, column in tariff.cells:
            figure = tariff.value(table, row, column)
            tables.setdefault(table, {}).setdefault(row, {})[column] = f"{figure:f}"
        return tables

    @extend_schema_field(FigureChangeSerializer(many=True))
    def get_changes(self, price_list: PriceList) -> object:
        changes = FigureChangeSerializer(queries.changes(price_list), many=True).data
        if self.context["request"].user.customer_id:
            return [change | {"author": None} for change in changes]
        return changes


class PriceListViewSet(WithHistory, ScopedViewSet):
    """Versions of each offer's prices and service-level tables."""

    serializer_class = PriceListSerializer
    detail_serializer_class = PriceListDetailSerializer
    filterset_class = PriceListFilters
    history_is_for = Permission.OVERSEE

    def visible(self) -> QuerySet[PriceList]:
        return PriceList.visible_to(self.user)

    def _to_administer(self) -> PriceList:
        authorize(self.user, Permission.ADMINISTER)
        return self.get_object()

    @extend_schema(request=serializer_for(CopyForm), responses={201: PriceListDetailSerializer})
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        """Copy a published version to a draft."""
        source = self._to_administer()
        answers = valid_form(request, CopyForm).cleaned_data
        draft = operations.copy_to_draft(actor=self.user, price_list=source, **answers)
        return self.show(draft, status.HTTP_201_CREATED)

    @extend_schema(request=FiguresSerializer)
    @action(["patch"], detail=True, url_path=r"tables/(?P<table>\w+)")
    def table(self, request: Request, pk: str, table: str) -> Response:
        """Change figures of a draft's table, given by row and column."""
        draft = self._to_administer()
        if table not in draft.layout.grids:
            raise Http404
        body = valid_body(FiguresSerializer, request)
        grid = draft.layout.grids[table]
        operations.set_figures(actor=self.user, price_list=draft, grid=grid, **body)
        return self.show(draft)

    @extend_schema(request=serializer_for(PublishForm))
    @action(["post"], detail=True)
    def publish(self, request: Request, pk: str) -> Response:
        """Put a draft in force from a date."""
        draft = self._to_administer()
        answers = valid_form(request, PublishForm).cleaned_data
        operations.publish(actor=self.user, price_list=draft, **answers)
        return self.show(draft)

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft."""
        operations.discard(actor=self.user, price_list=self._to_administer())
        return Response(status=status.HTTP_204_NO_CONTENT)


class PriceListFile(Download):
    permission = Permission.VIEW

    @extend_schema(
        parameters=[OpenApiParameter("file_format", str, OpenApiParameter.PATH, enum=FORMATS)],
        responses=file_of(XLSX, CSV),
    )
    def get(self, request: Request, pk: int, file_format: str) -> HttpResponseBase:
        """Its figures, as the import of the kind `price_list` takes them."""
        price_list = get_object_or_404(PriceList.visible_to(self.user), pk=pk)
        return price_list_download(price_list, file_format)


viewsets = [
    ("price-lists", PriceListViewSet, "price-list"),
    ("closing-days", record_viewset(CLOSING_DAYS), "closing-day"),
]
urlpatterns = [
    *rule_routes(),
    path(
        "price-lists/<int:pk>/export/<str:file_format>/",
        PriceListFile.as_view(),
        name="price-list-export",
    ),
]
