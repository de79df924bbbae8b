"""Planning a request at its agreed prices. Every order's plan comes from here."""

from dataclasses import replace

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.money import minor_digits
from trunkline.core.schemas import Schema
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.prices.layers import Lines, Negotiation
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.products.registry import Orderable


def negotiated_plan(
    product: Orderable,
    request: Schema,
    agreement: Agreement,
    tariff: Tariff,
    facts: Json,
    negotiated: Negotiated | None,
) -> Plan:
    tariff = replace(tariff, agreed=negotiated.prices) if negotiated else tariff
    plan = product.plan(request, agreement, tariff, facts)
    if negotiated is None or not plan.items:
        return plan
    negotiation = Negotiation(
        tariff,
        [product.key, plan.items[0].product_key or product.key],
        lambda other: _by_place(product.plan(request, agreement, other, facts)),
        minor_digits(agreement.offer.currency),
    )
    priced = negotiation.priced(_open_lines(plan, product), _wholes(plan, product))
    terms, items = contract_terms(agreement.offer_key), []
    for index, item in enumerate(plan.items):
        lines = [priced.get((index, line.key), line) for line in item.lines]
        lines += negotiated.extra_lines if index == 0 else ()
        specification = terms.with_fees(item.specification, lines)
        items.append(replace(item, lines=lines, specification=specification))
    return replace(plan, items=items)


def _by_place(plan: Plan) -> Lines:
    return {(index, line.key): line for index, item in enumerate(plan.items) for line in item.lines}


def _open_lines(plan: Plan, product: Orderable) -> Lines:
    """Not what ending costs, and not what a change leaves as it is."""
    changed = [item.service_id for item in plan.items if item.effect == Effect.CHANGE]
    services = Service.objects.filter(pk__in=[] if product.begins_term else changed)
    paid = {
        (service.pk, line.key): line.amount
        for service in services.prefetch_related("versions__price_list")
        for line in list(service.versions.all())[-1].lines
    }

    def is_open(item: PlannedItem, line: PriceLine) -> bool:
        if item.effect == Effect.END or line.is_final or line.listed is not None:
            return False
        return paid.get((item.service_id or 0, line.key)) != line.amount

    return {
        (index, key): line
        for (index, key), line in _by_place(plan).items()
        if is_open(plan.items[index], line)
    }


def _wholes(plan: Plan, product: Orderable) -> list[list[int]]:
    """Each service that starts or is renewed, with its parts."""
    if product.begins_term:
        return [list(range(len(plan.items)))]
    wholes: dict[int, list[int]] = {}
    for index, item in enumerate(plan.items):
        root = index if item.parent is None else item.parent
        if plan.items[root].effect == Effect.START:
            wholes.setdefault(root, []).append(index)
    return list(wholes.values())
