"""Orders that the provider enters, as a signed agreement or its own notice calls for them."""

from trunkline.accounts.access import SYSTEM, Actor, author
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.receipts import way_of_receipt
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.catalog.models import PriceList
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Schema
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.events import OrderPlaced
from trunkline.orders.ordering.handling import take_on
from trunkline.orders.ordering.items import store_plan
from trunkline.orders.ordering.printouts import issue_order_form
from trunkline.orders.ordering.transitions import ACCEPT
from trunkline.orders.plans import Json
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.prices.planning import negotiated_plan
from trunkline.orders.products.registry import Orderable


def open_agreed_order(
    *,
    actor: Actor,
    agreement: Agreement,
    product: Orderable,
    request: Schema,
    price_list: PriceList,
    facts: Json | None = None,
    ordered_by: User | None = None,
    negotiated: Negotiated | None = None,
) -> Order:
    """Placed and accepted at once. Part of an operation that has already checked the actor.

    Unless it is `ordered_by` one of the customer's people, they cannot cancel it.
    """
    order = Order(
        agreement=agreement,
        reference=next_reference("ORD", agreement.today.year),
        product_key=product.key,
        answers=request.model_dump(mode="json", exclude_defaults=True),
        price_list=price_list,
        negotiated=negotiated,
        ordered_by=ordered_by or author(actor),
        received_by=way_of_receipt(ordered_by) if ordered_by else "",
        status=Status.RECEIVED,
        placed_at=clock.now(),
    )
    store_plan(
        order, negotiated_plan(product, request, agreement, order.tariff, facts or {}, negotiated)
    )
    sentence = Phrase("The provider has entered this order: {label}.", label=order.label)
    timeline.record(
        order, actor, sentence, tell=order.customer_addresses(), enclose=[issue_order_form(order)]
    )
    publish(OrderPlaced(order_id=order.pk))
    ACCEPT.begin(SYSTEM, order)
    take_on(actor, order)
    return order
