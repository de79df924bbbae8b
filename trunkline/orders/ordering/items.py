from dataclasses import replace
from datetime import date

from trunkline.core.figures import PriceLine, total_of
from trunkline.orders.models import Order, OrderItem, Proposal
from trunkline.orders.plans import Effect, Plan, PlannedItem
from trunkline.orders.quotes.pricing import plan_again
from trunkline.web.schema_forms import flatten


def with_works(order: Order, plan: Plan, more: list[PriceLine] | None = None) -> Plan:
    """The plan with the works that the customer has accepted, and any more, on its first item."""
    accepted = order.proposals.filter(decision=Proposal.Decision.ACCEPTED)
    works = [line for proposal in accepted for line in proposal.works] + (more or [])
    first, *others = plan.items
    return replace(plan, items=[replace(first, lines=[*first.lines, *works]), *others])


def plan_on(order: Order, day: date) -> Plan:
    """For a product that `is_priced_on_delivery`: the order if it is carried out on that day."""
    return with_works(order, plan_again(order, order.facts | {"effective_on": day.isoformat()}))


ITEMS_PER_INSERT = 200


def store_plan(order: Order, plan: Plan) -> None:
    """Replace the order's items and totals, and save it."""
    order.label, order.facts, order.checks = plan.label, plan.facts, plan.checks
    order.one_off, order.monthly = total_of(plan.lines, "one_off"), total_of(plan.lines, "monthly")
    order.awaits_price, order.effective_on = plan.awaits_price, plan.effective_on
    typed = (value for value in flatten(order.answers).values() if isinstance(value, str))
    notes = filter(None, [order.cost_centre, order.site_contact])
    order.keywords = " ".join([str(plan.label), *typed, *notes])
    order.save()
    order.items.all().delete()
    # Items keep the plan's order, and a part needs the key of its parent.
    waiting: list[OrderItem] = []
    for item in items_of(order, plan):
        if item.parent and item.parent.pk is None:
            OrderItem.objects.bulk_create(waiting, ITEMS_PER_INSERT)
            waiting = []
        waiting.append(item)
    OrderItem.objects.bulk_create(waiting, ITEMS_PER_INSERT)


def stored_plan(order: Order) -> Plan:
    """The plan that its items came from."""
    items = list(order.items.all())
    places = {item.pk: place for place, item in enumerate(items)}
    planned = [
        PlannedItem(
            item.label,
            item.specification,
            item.lines,
            item.commitment_months,
            parent=places.get(item.parent_id or 0),
            product_key=item.product_key,
            effect=Effect(item.effect),
            service_id=None if item.effect == Effect.START else item.service_id,
            committed_until=item.committed_until,
            keeps_price_list=item.keeps_price_list,
        )
        for item in items
    ]
    return Plan(order.label, planned, order.facts, order.checks, effective_on=order.effective_on)


def items_of(order: Order, plan: Plan) -> list[OrderItem]:
    """Unsaved."""
    items: list[OrderItem] = []
    for item in plan.items:
        items.append(
            OrderItem(
                order=order,
                parent=None if item.parent is None else items[item.parent],
                product_key=item.product_key or order.product_key,
                label=item.label,
                specification=item.specification,
                lines=item.lines,
                effect=item.effect,
                service_id=item.service_id,
                commitment_months=item.commitment_months,
                committed_until=item.committed_until,
                keeps_price_list=item.keeps_price_list,
            )
        )
    return items
