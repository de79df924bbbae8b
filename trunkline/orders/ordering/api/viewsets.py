from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Agreement
from trunkline.accounts.roles import Permission
from trunkline.activity.api.keying_in import as_sent
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.orders.models import Order
from trunkline.orders.ordering import queries, transitions
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.orders.ordering.api import products, requests, serializers
from trunkline.orders.ordering.operations import Intent, lock_for_editing, submit
from trunkline.orders.ordering.tables import OrderFilters, QueueFilters
from trunkline.orders.products.registry import Orderable
from trunkline.orders.quotes.pricing import price
from trunkline.web.api.inputs import valid_body


class OrderViewSet(SubjectViewSet):
    """Drafts, quotes and orders. `actions` lists what you can do to one now."""

    action_set = ORDER_ACTIONS
    serializer_class = serializers.OrderSerializer
    detail_serializer_class = serializers.OrderDetailSerializer
    filterset_class = OrderFilters

    def visible(self) -> QuerySet[Order]:
        orders = queries.orders_for(self.user)
        return queries.in_brief(orders) if self.action == "list" else orders

    @extend_schema(request=requests.SUBMISSIONS, responses={201: serializers.OrderDetailSerializer})
    def create(self, request: Request) -> Response:
        """Save a draft, get a quote or place an order."""
        authorize(self.user, Permission.ORDER)
        body = valid_body(requests.SubmissionSerializer, request)
        with as_sent(request, is_binding=body["intent"] == Intent.ORDER):
            order = self._submit(*self._orderable(body), body)
        return self.show(order, status.HTTP_201_CREATED)

    @extend_schema(request=requests.REVISIONS)
    def update(self, request: Request, reference: str) -> Response:
        """Replace the answers of a draft or quote."""
        order = self.get_object()
        authorize(self.user, Permission.ORDER)
        if not transitions.EDIT.is_open(order):
            raise transitions.EDIT.refusal(order)
        body = valid_body(requests.RevisionSerializer, request)
        with as_sent(request, is_binding=body["intent"] == Intent.ORDER):
            order = self._submit(order.agreement, order.product, body, order.submission_key)
        return self.show(order)

    @extend_schema(request=requests.PRICE_REQUESTS, responses=serializers.PriceSerializer)
    @action(["post"], detail=False, stores_nothing=True)
    def price(self, request: Request) -> Response:
        """Today's price under your agreement. Nothing is stored."""
        authorize(self.user, Permission.ORDER)
        body = valid_body(requests.PriceRequestSerializer, request)
        with as_sent(request, is_binding=False):
            pricing = price(*self._orderable(body), body["answers"])
        return Response(
            serializers.PriceSerializer(
                pricing, context={"currency": pricing.price_list.offer.currency}
            ).data
        )

    @extend_schema(request=requests.PriceRequestSerializer, responses=products.GuideSerializer)
    @action(["post"], detail=False, stores_nothing=True)
    def guide(self, request: Request) -> Response:
        """Given the answers so far: which fields do not apply, and the choices of the others."""
        authorize(self.user, Permission.ORDER)
        body = valid_body(requests.PriceRequestSerializer, request)
        return Response(products.guide_to(*self._orderable(body), body["answers"]))

    @extend_schema(responses=serializers.OrderSerializer(many=True))
    @action(detail=False, filterset_class=QueueFilters)
    def queue(self, request: Request) -> Response:
        """Open orders, nearest deadline first."""
        return self.page_of(queries.in_brief(queries.open_orders(self.user)))

    def lock_record(self, record: Order) -> None:
        lock_for_editing(record)

    def _orderable(self, body: dict[str, Any]) -> tuple[Agreement, Orderable]:
        return queries.agreement_for(self.user, body["product"], body.get("agreement"))

    def _submit(
        self, agreement: Agreement, product: Orderable, body: dict[str, Any], key: Any = None
    ) -> Order:
        return submit(
            actor=self.user,
            agreement=agreement,
            product=product,
            answers=body["answers"],
            intent=Intent(body["intent"]),
            key=key,
            customer_reference=body["customer_reference"],
            shown_price_list=body.get("shown_price_list"),
            shown_one_off=body.get("shown_one_off"),
            shown_monthly=body.get("shown_monthly"),
        )
