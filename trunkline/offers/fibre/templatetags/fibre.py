"""The answers of an order, for the sections of its bon de commande."""

from django import template
from django_stubs_ext import StrOrPromise

from trunkline.core.schemas import Schema
from trunkline.orders.models import Order, Proposal
from trunkline.orders.quotes.pricing import quote_request

register = template.Library()


@register.filter
def answers(order: Order) -> Schema:
    return quote_request(order)


@register.filter
def answered(rows: list[tuple[StrOrPromise, object]]) -> list[tuple[StrOrPromise, object]]:
    return [(label, value) for label, value in rows if value]


@register.filter
def lead_weeks(order: Order) -> int | None:
    """Those of the last quote that was accepted."""
    requoted = order.obstacles.filter(proposal__decision=Proposal.Decision.ACCEPTED).last()
    return requoted.lead_weeks if requoted else order.facts.get("lead_weeks")
