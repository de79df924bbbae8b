"""Puts each service's product, site and the customer's own references on its invoice lines."""

from collections import defaultdict
from typing import Any

from trunkline.billing.accounting.revenue import PRODUCT_LISTS
from trunkline.billing.documents.issuing import LINE_DESCRIBERS
from trunkline.billing.documents.models import Document, Line
from trunkline.orders.ordering.models import Order
from trunkline.orders.products.registry import PRODUCTS, OrderKind
from trunkline.orders.services.models import ServiceVersion
from trunkline.orders.services.sites import site_of

ITEMS_AT_A_TIME = 2000
_OF_SERVICE = (
    "reference",
    "parent__reference",
    "agreement",
    "product_key",
    "parent__product_key",
    "circuit_id",
    "cost_centre",
    "customer_reference",
)


def describe_lines(document: Document, lines: list[Line]) -> None:
    by_item = defaultdict(list)
    for line in lines:
        by_item[line.item_reference].append(line)
    references, parents = list(by_item), dict[str, str]()
    for start in range(0, len(references), ITEMS_AT_A_TIME):
        batch = {each: by_item[each] for each in references[start : start + ITEMS_AT_A_TIME]}
        found = _describe_services(document, batch)
        _describe_orders({each: own for each, own in batch.items() if each not in found})
        parents |= found
    for reference, parent in parents.items():
        for line in by_item[reference] if parent in by_item else ():
            line.site = line.site or by_item[parent][-1].site
            line.cost_centre = line.cost_centre or by_item[parent][-1].cost_centre
            line.order_number = line.order_number or by_item[parent][-1].order_number


def _describe_services(document: Document, by_item: dict[str, list[Line]]) -> dict[str, Any]:
    """Returns the services that it found, each with its parent's reference."""
    versions = ServiceVersion.objects.filter(
        service__reference__in=list(by_item), agreement=document.agreement_id
    ).values_list("valid_from", "specification", *(f"service__{name}" for name in _OF_SERVICE))
    parents: dict[str, Any] = {}
    for since, specification, reference, parent, holder, own, whole, circuit, *theirs in versions:
        is_first, site = reference not in parents, site_of(specification)
        parents[reference] = parent
        for line in by_item[reference]:
            if is_first or since <= line.last_day:
                line.product_key, line.site, line.circuit_id = whole or own, site, circuit
                # After a takeover, these are the new owner's own business.
                is_holder = holder == document.agreement_id
                line.cost_centre, line.order_number = theirs if is_holder else ("", "")
    return parents


def _describe_orders(by_item: dict[str, list[Line]]) -> None:
    orders = Order.objects.filter(reference__in=list(by_item))
    described = orders.values_list("reference", "product_key", "cost_centre", "customer_reference")
    for reference, *details in described:
        for line in by_item[reference]:
            line.product_key, line.cost_centre, line.order_number = details


LINE_DESCRIBERS.append(describe_lines)
PRODUCT_LISTS.append(
    lambda: [(each.key, each.name) for each in PRODUCTS if each.kind is OrderKind.CREATION]
)
