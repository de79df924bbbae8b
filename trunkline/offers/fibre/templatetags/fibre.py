"""The answers of an order, for the sections of its bon de commande."""

from django import template
from django_stubs_ext import StrOrPromise

from trunkline.core.schemas import Schema
from trunkline.orders.models import Order
from trunkline.orders.quotes.pricing import quote_request

register = template.Library()


@register.filter
def answers(order: Order) -> Schema:
    return quote_request(order)


@register.filter
def answered(rows: list[tuple[StrOrPromise, object]]) -> list[tuple[StrOrPromise, object]]:
    return [(label, value) for label, value in rows if value]
