from typing import TypeVar

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.queries import agreements_in_force
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderEvent
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.products.registry import Orderable, products_of
from trunkline.web.short_rows import short_rows

RowT = TypeVar("RowT", Order, Service)


def orders_for(user: User) -> QuerySet[Order]:
    return Order.visible_to(user).select_related("agreement__customer", "assignee")


def in_brief(rows: QuerySet[RowT]) -> QuerySet[RowT]:
    names = ["custom_fields", "assignee__name" if rows.model is Order else "suspensions"]
    return short_rows(rows, *names, "label", "agreement__offer_key", "agreement__customer__name")


def open_orders(user: User) -> QuerySet[Order]:
    """Nearest deadline first. Orders whose clock is stopped come last."""
    deadline = Coalesce("due_on", "effective_on").asc(nulls_first=True)
    by_deadline = ("is_clock_stopped", deadline, "pk")
    return orders_for(user).filter(status__in=OPEN).order_by(*by_deadline)


def locked_order(event: OrderEvent) -> Order:
    return Order.objects.select_for_update(no_key=True).get(pk=event.order_id)


def orderable(user: User, **which: object) -> list[tuple[Agreement, Orderable]]:
    """`which` narrows the agreements down, as staff have very many."""
    return [
        (agreement, product)
        for agreement in agreements_in_force(user, **which)
        for product in products_of(agreement.offer_key)
    ]


def orderable_behind(order: Order) -> list[Orderable]:
    if not (order.is_under_way and order.agreement.is_in_force):
        return []
    offered = products_of(order.agreement.offer_key)
    return [product for product in offered if product.can_follow(order)]
