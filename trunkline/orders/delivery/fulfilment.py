"""Carrying out an order's items: on delivery, or by themselves on their day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.billing.charges.operations import post_charge
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import Refusal
from trunkline.core.figures import PriceLine
from trunkline.core.money import ZERO, minor_digits
from trunkline.core.periods import DAY, term_end
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.delivery.rewinding import Rewind, too_early
from trunkline.orders.details.circuit_ids import give_circuit_id
from trunkline.orders.models import Order, OrderItem, Service, Status
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.orders.ordering.events import BillingDateCame, OrderClosed
from trunkline.orders.ordering.items import items_of, plan_on, store_plan, stored_plan
from trunkline.orders.plans import Effect
from trunkline.orders.prices.ramps import stretches_of
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.proposals.operations import withdraw_pending
from trunkline.orders.services.operations import (
    ServiceTerms,
    billed_item,
    end_service,
    hand_over,
    keywords_of,
    set_terms,
)
from trunkline.orders.services.variations import vary


def fulfil(actor: Actor, order: Order, day: date) -> None:
    """Close a locked order as delivered on that day, at no more than its accepted price."""
    rewind = Rewind(order, day - DAY if order.product.kind is OrderKind.TERMINATION else day)
    # All are locked before the account is, as a fault's steps lock them.
    for service in _locked_services(order):
        # The price must not depend on whether the workers have caught up.
        vary(service, until=rewind.day)
    if not order.billed_from:
        rewind.take_back(order.items.values_list("service", flat=True))
    if order.product.is_priced_on_delivery:
        order.as_accepted, plan = stored_plan(order), plan_on(order, day)
        while rewind.take_back(item.service_id for item in plan.items):
            plan = plan_on(order, day)
        store_plan(order, AcceptedPrice(order).hold(plan))
    start_billing_if_due(order)
    order.status, order.delivered_on = Status.DELIVERED, day
    order.save()
    if order.billed_from:
        for service in _locked_services(order):
            service.status = Service.Status.ACTIVE
            service.save()
            timeline.record(service, actor, Phrase("Delivered on {day}.", day=day))
    else:
        carry_out(actor, order, day, Service.Status.ACTIVE, rewind)
    close(order)


def carry_out_again(order: Order) -> None:
    """Give the services of a delivered change their versions anew, from its day on."""
    assert order.delivered_on is not None
    rewind = Rewind(order, order.delivered_on)
    rewind.take_back(order.items.values_list("service", flat=True))
    _catch_up(rewind, [order, *rewind.later_orders], [])


def work_out_again(actor: Actor, service: Service, day: date, sentence: Phrase) -> None:
    """Make a service's versions after that day anew, since something that they rest on is gone."""
    rewind = Rewind(None, day)
    rewind.take_back([service.pk])
    for each in rewind.services.values():
        version = each.latest_version
        terms = ServiceTerms(version.specification, version.price_list, version.lines)
        set_terms(actor=actor, service=each, terms=terms, day=version.valid_from, sentence=sentence)
    _catch_up(rewind, rewind.later_orders, [])


def close(order: Order) -> None:
    """Save an order that has reached its last status."""
    withdraw_pending(order)
    order.save()
    order.product.release(order)
    publish(OrderClosed(order_id=order.pk))


def bill_from(order: Order, day: date | None) -> None:
    """Have charges and commitment start on that day, unless the locked order is delivered by then.

    None lifts that. Once billing has begun, it stays.
    """
    if order.is_billed:
        return
    order.billed_from = day
    order.save(update_fields=["billed_from"])
    if day:
        at = start_of(day + DAY, order.agreement.zone)
        schedule(BillingDateCame(order_id=order.pk), at=at, key=f"{order.reference}:billing")


def start_billing_if_due(order: Order) -> None:
    if not (order.billed_from and order.is_billed) or order.items.exclude(service=None).exists():
        return
    carry_out(SYSTEM, order, order.billed_from, Service.Status.PENDING)
    sentence = Phrase(
        "Billing and the commitment run from {day}, as the delay is the customer's.",
        day=order.billed_from,
    )
    timeline.record(order, SYSTEM, sentence, tell=order.both_sides())


def stop_billing(actor: Actor, order: Order, last_day: date) -> None:
    """For an order that is cancelled after its billing began."""
    start_billing_if_due(order)
    for service in _locked_services(order):
        end_service(
            actor=actor, service=service, last_day=last_day, order_reference=order.reference
        )


def _locked_services(order: Order) -> Sequence[Service]:
    services = Service.objects.filter(pk__in=order.items.values("service"))
    return list(
        services.select_for_update(no_key=True).prefetch_related("agreement").order_by("pk")
    )


def carry_out(
    actor: Actor,
    order: Order,
    day: date,
    new_status: str,
    rewind: Rewind | None = None,
    moment: datetime | None = None,
) -> None:
    """Apply each item on that day. One that names a service and starts it begins it anew."""
    services: dict[int | None, Service | None] = {None: None}
    day_ends = start_of(day + DAY, order.agreement.zone) - timedelta(seconds=1)
    moment = None if order.effective_on else moment or min(clock.now(), day_ends)
    for item in order.items.all():
        if item.service:
            lock(item.service)
            _keep_what_it_came_with(item.service)
        else:
            item.service = _new_service(item, services[item.parent_id], day, new_status)
            item.save()
        services[item.pk] = item.service
        _apply(actor, item, item.service, day, moment)
        charge_one_offs(item, day - DAY if item.effect == Effect.END else day)
    rewind = rewind or Rewind(order, day)
    _catch_up(rewind, rewind.later_orders, [each for each in services.values() if each])


def _catch_up(rewind: Rewind, orders: list[Order], changed: list[Service]) -> None:
    """Make again what was taken back: these orders in turn, and the offer's own variations."""
    services = rewind.services | {service.pk: service for service in changed}
    for order in orders:
        assert order.delivered_on is not None
        for service in services.values():
            vary(service, rewind.day, until=order.delivered_on)
        try:
            items = items_of(order, plan_on(order, order.delivered_on))
        except Refusal:
            raise too_early(order) from None
        for item in items:
            if item.service is None:
                raise too_early(order)
            lock(item.service)
            services[item.service.pk] = item.service
            moment = rewind.moment_of(order.delivered_on)
            _apply(SYSTEM, item, item.service, order.delivered_on, moment)
    for service in services.values():
        vary(service, rewind.day)


def _new_service(item: OrderItem, parent: Service | None, day: date, status: str) -> Service:
    service = Service(
        agreement=item.order.agreement,
        reference=next_reference("SRV", day.year),
        status=status,
        parent=parent,
        product_key=item.product_key,
        label=item.label,
        customer_reference=item.order.customer_reference,
        cost_centre=item.order.cost_centre,
        site_contact=item.order.site_contact,
        custom_fields=item.order.handover.get("custom_fields", {}) if parent is None else {},
        suspensions=parent.suspensions if parent else None,
        monthly=ZERO,
        started_on=day,
    )
    give_circuit_id(service)
    service.save()
    return service


def _keep_what_it_came_with(service: Service) -> None:
    if service.moved_in_on and service.moved_in_with is None:
        service.moved_in_with = {
            "label": service.label.to_json(),
            "committed_until": service.committed_until and str(service.committed_until),
            "customer_reference": service.customer_reference,
        }


def _apply(
    actor: Actor, item: OrderItem, service: Service, day: date, moment: datetime | None
) -> None:
    order = item.order
    assert order.price_list is not None
    if item.effect == Effect.END:
        last_day = day - DAY
        end_service(
            actor=actor, service=service, last_day=last_day, order_reference=order.reference
        )
    else:
        former = service.agreement
        if former != order.agreement:
            hand_over(actor=actor, service=service, order=order, day=day)
        take_terms_of(item, service, day, former)
        sentence = (
            Phrase("In service from {day}, on order {order}.", day=day, order=order.reference)
            if item.effect == Effect.START
            else Phrase("Changed from {day}, on order {order}.", day=day, order=order.reference)
        )
        price_list = (
            service.latest_version.price_list if item.keeps_price_list else order.price_list
        )
        lines, is_renewal = _with_repricings(item, service, day), order.product.begins_term
        terms = ServiceTerms(item.specification, price_list, lines, moment, is_renewal)
        set_terms(actor=actor, service=service, terms=terms, day=day, sentence=sentence)


def take_terms_of(item: OrderItem, service: Service, day: date, former: Agreement) -> None:
    """Its label, term and ramp, which are in no version. It was under `former` until that day."""
    term = term_end(day, item.commitment_months) if item.commitment_months else None
    ends = filter(None, [service.committed_until, item.committed_until, term])
    service.label, service.committed_until = item.label, max(ends, default=None)
    service.keywords = service.with_own_words(keywords_of(item))
    agreement = item.order.agreement
    if service.ramp and former != agreement and former.customer_id == agreement.customer_id:
        service.ramp = [
            *(each for each in service.ramp if each.agreement_id != agreement.pk),
            *(
                each.model_copy(update={"agreement_id": agreement.pk})
                for each in service.ramp_under(former.pk)
            ),
        ]
    _start_ramp(item.order, service, day)


def _start_ramp(order: Order, service: Service, day: date) -> None:
    """It takes the place of whatever is left of an earlier one."""
    if order.negotiated and (steps := order.negotiated.ramp):
        before = [
            each.model_copy(update={"last": min(each.last, day - DAY)})
            for each in service.ramp or ()
            if each.first < day
        ]
        places = minor_digits(order.currency)
        service.ramp = [*before, *stretches_of(steps, day, order.agreement_id, places)]


def _with_repricings(item: OrderItem, service: Service, day: date) -> list[PriceLine]:
    """A change that is not planned again on delivery must not undo a repricing since its order."""
    if item.effect != Effect.CHANGE or item.order.product.is_priced_on_delivery:
        return item.lines
    ordered_on = item.order.placed_on
    then, now = ({e.key: e for e in service.version_on(each).lines} for each in (ordered_on, day))
    return [
        now.get(line.key, line)
        if line.key in then and then[line.key].amount == line.amount
        else line
        for line in item.lines
    ]


def charge_one_offs(item: OrderItem, day: date) -> None:
    """For an item that has been carried out. Doing it again posts only what has changed."""
    order, service = item.order, item.service
    assert service is not None
    if not (fees := [line for line in item.lines if line.recurrence == "one_off"]):
        return
    billed = replace(billed_item(service, order.price_list), agreement=order.agreement)
    for line in fees:
        post_charge(
            item=billed,
            source=f"{order.reference}:{service.reference}:{line.key}",
            description=line.label,
            figure=line,
            occurred_on=day,
        )
