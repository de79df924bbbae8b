from typing import TypeVar

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.queries import agreements_in_force
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderEvent
from trunkline.orders.ordering.models import OPEN, Status
from trunkline.orders.products.registry import PRODUCTS, Orderable, products_of, starts_services
from trunkline.orders.purchasing.models import Approval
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


def agreement_for(user: User, product_key: str, pk: int | None) -> tuple[Agreement, Orderable]:
    """For a program, which need not name the agreement if only one covers the product."""
    if not (pk is not None or user.customer_id):
        raise InvalidInput(_("Name the customer's agreement."), field="agreement")
    which = {} if pk is None else {"pk": pk}
    matches = [pair for pair in orderable(user, **which) if pair[1].key == product_key]
    if not matches:
        raise NotOffered(_("No agreement for this product is in force today."))
    if len(matches) > 1:
        raise InvalidInput(_("Several agreements cover this product."), field="agreement")
    return matches[0]


def can_order_again(order: Order) -> bool:
    product = PRODUCTS[order.product_key]
    is_offered = product.is_on_sale and not product.is_negotiated and order.agreement.is_in_force
    return is_offered and starts_services(product) and order.fits_its_form


def to_approve(user: User) -> QuerySet[Order]:
    waiting = orders_for(user).filter(status=Status.QUOTED, approval=Approval.ASKED)
    return waiting.exclude(ordered_by=user)


def orderable_behind(order: Order) -> list[Orderable]:
    if not (order.is_under_way and order.agreement.is_in_force):
        return []
    offered = products_of(order.agreement.offer_key)
    return [product for product in offered if product.can_follow(order)]
