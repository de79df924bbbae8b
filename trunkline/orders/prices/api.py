from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.models import Agreement
from trunkline.accounts.roles import Permission
from trunkline.orders.prices.operations import approve_price, withdraw_price
from trunkline.orders.prices.queries import PriceTargets
from trunkline.orders.prices.views import AGREED_PRICES
from trunkline.web.api.views import Endpoint

_Records: Any = record_viewset(AGREED_PRICES, "status")


class AgreedPriceViewSet(_Records):
    """What new orders cost in place of the list price, under one agreement or one provider."""

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """As the second person, approve a price that is above the provider's threshold."""
        authorize(self.user, Permission.SELL)
        return self.show(approve_price(actor=self.user, record=self.get_object()))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Quotes, orders and services that have this price keep it."""
        authorize(self.user, Permission.SELL)
        return self.show(withdraw_price(actor=self.user, record=self.get_object()))


class PriceTargetsSerializer(serializers.Serializer):
    products = serializers.DictField(child=serializers.CharField())
    lines = serializers.DictField(child=serializers.CharField())
    cells = serializers.DictField(child=serializers.CharField())


class AgreementPriceTargets(Endpoint):
    permission = Permission.OVERSEE

    @extend_schema(responses=PriceTargetsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The keys that an agreed price's `product`, `line` and `cell` can have, with names."""
        agreement = get_object_or_404(Agreement.visible_to(self.user), pk=pk)
        targets = PriceTargets(agreement.offer_key, agreement.provider_id)
        cells = {key: f"{cell.table}: {cell.label}" for key, cell in targets.cells.items()}
        named = {"products": targets.products, "lines": targets.lines, "cells": cells}
        return Response(PriceTargetsSerializer(named).data)
