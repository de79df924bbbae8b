from django.db.models import F, QuerySet

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.queries import agreements_in_force
from trunkline.orders.models import Order, Service
from trunkline.orders.models.orders import OPEN
from trunkline.orders.products import Product, products_of


def orders_for(user: User) -> QuerySet[Order]:
    return Order.visible_to(user).select_related("agreement__customer", "assignee")


def open_orders(user: User) -> QuerySet[Order]:
    """Nearest deadline first. Orders whose clock is stopped come last."""
    by_deadline = ("is_clock_stopped", F("due_on").asc(nulls_first=True), "pk")
    return orders_for(user).filter(status__in=OPEN).order_by(*by_deadline)


def services_for(user: User) -> QuerySet[Service]:
    return Service.visible_to(user).select_related("agreement__customer")


def orderable(user: User) -> list[tuple[Agreement, Product]]:
    return [
        (agreement, product)
        for agreement in agreements_in_force(user)
        for product in products_of(agreement.offer_key)
    ]
