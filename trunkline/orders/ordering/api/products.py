"""What the order form knows: what can be ordered, and which of its questions apply."""

from functools import lru_cache
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Agreement
from trunkline.accounts.roles import Permission
from trunkline.core.schemas import Schema
from trunkline.orders.ordering import queries as ordering_queries
from trunkline.orders.ordering.editor import OrderEditor
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.queries import orderable_for, services_for
from trunkline.web.api.menus import OptionSerializer, options_of
from trunkline.web.api.views import Endpoint
from trunkline.web.schema_forms import flatten


class OrderableSerializer(serializers.Serializer):
    product = serializers.CharField(source="product.key")
    agreement = serializers.IntegerField(source="agreement.pk")
    name = serializers.CharField(source="product.name")
    summary = serializers.CharField(source="product.summary")
    kind = serializers.ChoiceField(OrderKind.choices, source="product.kind")
    answers_schema = serializers.SerializerMethodField(help_text="The JSON Schema of `answers`.")

    def get_answers_schema(self, target: OrderEditor) -> dict[str, Any]:
        schema: Any = target.product.schema
        return _json_schema(schema)


@lru_cache(maxsize=512)
def _json_schema(schema: type[Schema]) -> dict[str, Any]:
    return schema.model_json_schema()


class Products(Endpoint):
    permission = Permission.ORDER

    def orderable(self) -> list[tuple[Agreement, Orderable]]:
        return ordering_queries.orderable(self.user)

    @extend_schema(responses=OrderableSerializer(many=True))
    def get(self, request: Request, **kwargs: str) -> Response:
        """What you can order now."""
        targets = [OrderEditor(*each) for each in self.orderable()]
        return Response(OrderableSerializer(targets, many=True).data)


class ProductsForService(Products):
    def orderable(self) -> list[tuple[Agreement, Orderable]]:
        service = get_object_or_404(services_for(self.user), **self.kwargs)
        return [(service.agreement, product) for product in orderable_for(service)]


class ProductsBehindOrder(Products):
    def orderable(self) -> list[tuple[Agreement, Orderable]]:
        order = get_object_or_404(ordering_queries.orders_for(self.user), **self.kwargs)
        return [(order.agreement, product) for product in ordering_queries.orderable_behind(order)]


class GuideSerializer(serializers.Serializer):
    hidden = serializers.ListField(child=serializers.CharField(), help_text="Leave these out.")
    suggested = serializers.DictField(child=serializers.CharField())
    choices = serializers.DictField(child=OptionSerializer(many=True))


def guide_to(agreement: Agreement, product: Orderable, answers: Json) -> Any:
    form = OrderEditor(agreement, product).form(flatten(product.schema.parse_draft(answers)))
    guide = product.guide(form.values(), agreement)
    menus = {path: options_of(field) for path, field in form.fields.items()}
    choices = {
        path: [
            option
            for option in menu
            if path not in guide.allowed or str(option["value"]) in guide.allowed[path]
        ]
        for path, menu in menus.items()
        if menu is not None and path not in guide.hidden
    }
    found = {"hidden": sorted(guide.hidden), "suggested": guide.suggested, "choices": choices}
    return GuideSerializer(found).data
