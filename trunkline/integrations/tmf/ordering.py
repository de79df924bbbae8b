"""TMF622, writing: placing a product order, and cancelling one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from django.db import transaction
from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import User
from trunkline.accounts.receipts import Receipt
from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import keyed_in
from trunkline.activity.operations import comment
from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered, Refusal
from trunkline.core.money import total
from trunkline.core.schemas import Paragraph, Text
from trunkline.integrations.tmf.endpoints import (
    ForumBody,
    ForumTime,
    GivenNote,
    Reference,
    ResourceList,
    require_own_parties,
)
from trunkline.integrations.tmf.order_items import GivenItem, request_of
from trunkline.integrations.tmf.orders import (
    CANCELLATION_LABEL,
    ITEM_LABEL,
    ProductOrders,
    members_of,
)
from trunkline.integrations.tmf.queries import number_in
from trunkline.orders.models import Order
from trunkline.orders.ordering.cancellation import cancel
from trunkline.orders.ordering.operations import Intent, discard, submit
from trunkline.orders.quotes.pricing import price

MOST_ITEMS = 100


class GivenOrder(ForumBody):
    product_order_item: Annotated[list[GivenItem], Field(min_length=1, max_length=MOST_ITEMS)]
    external_id: Annotated[Text, Field(max_length=60)] = ""
    agreement: Annotated[list[Reference], Field(max_length=1)] = []
    related_party: list[Reference] = []
    note: Annotated[list[GivenNote], Field(max_length=20)] = []
    description: Paragraph | None = None
    category: Text | None = None
    priority: Text | None = None
    requested_start_date: ForumTime | None = None
    requested_completion_date: ForumTime | None = None


class GivenCancellation(ForumBody):
    product_order: Reference
    cancellation_reason: Paragraph = ""
    requested_cancellation_date: ForumTime | None = None


@contextmanager
def customers_step_now(user: User) -> Iterator[None]:
    """The Forum has no word for when a request came, so what staff send has come now."""
    with transaction.atomic() if user.customer_id else keyed_in(user, Receipt()):
        yield


@contextmanager
def _in_item(index: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        faults = {
            "externalId"
            if path == "customer_reference"
            else f"productOrderItem.{index}.{path}".rstrip("."): text
            for path, text in refusal.by_field.items()
        }
        located = InvalidFields(faults)
        located.code = refusal.code
        raise located from None


class ProductOrderList(ResourceList):
    write_permission = Permission.ORDER

    def post(self, request: Request) -> Response:
        """All its items or none."""
        body = GivenOrder.parse(request.data)
        if len({item.id for item in body.product_order_item}) < len(body.product_order_item):
            raise InvalidInput(_("Two of these are the same."), field="productOrderItem.id")
        with customers_step_now(self.user):
            first = self._place(body)
            for note in body.note:
                comment(actor=self.user, subject=first, text=note.text)
            return self.answer(first.reference, 201)

    def _place(self, body: GivenOrder) -> Order:
        named = (number_in(body.agreement[0].id) or 0) if body.agreement else None
        requests, values, orders = [], [], list[Order]()
        for index, item in enumerate(body.product_order_item):
            with _in_item(index):
                requests.append(request_of(self.user, item, named, body.requested_completion_date))
                values.append(price(*requests[-1]).value)
        if len({each.agreement for each in requests}) > 1:
            raise NotOffered(_("All items must be under one agreement."), field="productOrderItem")
        require_own_parties(body.related_party, requests[0].agreement)
        labels = body.labels(
            *("description", "category", "priority"),
            *("requested_start_date", "requested_completion_date"),
        )
        for index, (item, each) in enumerate(zip(body.product_order_item, requests, strict=True)):
            with _in_item(index):
                order = submit(
                    actor=self.user,
                    **each._asdict(),
                    intent=Intent.ORDER,
                    customer_reference=body.external_id,
                    ordered_with=total(values) - values[index],
                )
            order.customer_labels = labels | {ITEM_LABEL: item.id}
            order.sent_with = orders[0] if orders else None
            order.save(update_fields=["customer_labels", "sent_with"])
            orders.append(order)
        return orders[0]


class CancellationList(ResourceList):
    write_permission = Permission.ORDER

    def post(self, request: Request) -> Response:
        """Each item costs its offer's fee for today. If one cannot be cancelled, none is."""
        body = GivenCancellation.parse(request.data)
        wanted = body.requested_cancellation_date
        first = ProductOrders().record(self.user, body.product_order.id)
        if wanted and first.agreement.offer.region.date_of(wanted) > first.agreement.today:
            message = _("An order is cancelled at once. Send this on the day.")
            raise NotOffered(message, field=CANCELLATION_LABEL)
        members = members_of(first)
        left = [each for each in members if each.item_state not in ("cancelled", "rejected")]
        with customers_step_now(self.user):
            for order in left or members:
                if order.awaits_approval:
                    discard(actor=self.user, order=order)
                else:
                    cancel(actor=self.user, order=order, reason=body.cancellation_reason)
            first.customer_labels |= body.labels("requested_cancellation_date")
            first.save(update_fields=["customer_labels"])
            return self.answer(first.reference, 201)
