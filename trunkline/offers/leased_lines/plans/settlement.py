"""What follows by itself: a freed place goes to the next order, and the year is settled."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import Event, subscribe
from trunkline.billing.charges.operations import BilledItem, post_charge
from trunkline.billing.differences.derivations import Derivation
from trunkline.core.figures import total_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.models import AnnualPlan, PlannedPlace
from trunkline.offers.leased_lines.plans.queries import places_taken, shortfall_fee, standings_of
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.rules.delivery import Level, circuit_allowance
from trunkline.offers.leased_lines.rules.quote import Planned
from trunkline.orders.delivery.fulfilment import charge_one_offs
from trunkline.orders.models import Order
from trunkline.orders.ordering.events import OrderClosed, OrderCorrected
from trunkline.orders.ordering.items import with_works
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.plans import Json
from trunkline.orders.proposals.operations import replan
from trunkline.orders.quotes.pricing import plan_again
from trunkline.sla.delivery.delivery_clock import set_deadline


class PlanYearEnded(Event, frozen=True):
    plan_id: int


@subscribe(PlanYearEnded, _("Settle an annual plan"), name="leased_lines.settle_plan")
def settle_plan(event: PlanYearEnded) -> None:
    _settle_by_id(event.plan_id)


def _settle_by_id(plan_id: int) -> None:
    plan = AnnualPlan.objects.select_for_update(no_key=True).get(pk=plan_id)
    if plan.status != AnnualPlan.Status.WITHDRAWN:
        _settle(plan)


SHORTFALL_FEES = Derivation(
    lambda: AnnualPlan.objects.filter(status=AnnualPlan.Status.SETTLED).values_list(
        "pk", flat=True
    ),
    _settle_by_id,
)


@subscribe(
    OrderClosed, _("Pass on a place in an annual plan"), name="leased_lines.give_place_to_next"
)
def give_place_to_next(event: OrderClosed) -> None:
    freed = (
        PlannedPlace.objects.filter(order=event.order_id)
        .exclude(order__status__in=STANDING)
        .first()
    )
    if freed is None:
        return
    plan = freed.plan
    lock(plan.agreement)
    lock(plan)
    limit = standings_of(plan)[freed.speed].settlement.upper_limit
    for place in places_taken(plan).filter(speed=freed.speed).select_related("order")[:limit]:
        if place.order.facts["planned"] == Planned.ABOVE:
            _move_within(place.order)
    if plan.status == AnnualPlan.Status.SETTLED:
        _settle(plan)


@subscribe(
    OrderCorrected, _("Pass on a place in an annual plan"), name="leased_lines.count_place_again"
)
def count_place_again(event: OrderCorrected) -> None:
    settled = PlannedPlace.objects.filter(
        order=event.order_id, plan__status=AnnualPlan.Status.SETTLED
    )
    for place in settled:
        _settle_by_id(place.plan_id)


def _settle(plan: AnnualPlan) -> None:
    fee = shortfall_fee(standings_of(plan).values())
    post_charge(
        item=BilledItem(plan.agreement, plan.reference, plan.label, plan.price_list),
        source=f"{plan}:shortfall",
        description=Phrase("Circuits planned and not ordered"),
        figure=fee,
        covers_from=date(plan.year, 1, 1),
        occurred_on=date(plan.year, 12, 31),
    )
    if fee.amount == plan.fee:
        return
    plan.status, plan.fee, plan.steps = AnnualPlan.Status.SETTLED, fee.amount, fee.steps
    plan.save()
    sentence = Phrase(
        "The year is settled. The fee for the shortfall is {fee}.",
        fee=Money(fee.amount, plan.currency),
    )
    timeline.record(plan, SYSTEM, sentence, tell=plan.both_sides())


def _move_within(order: Order) -> None:
    lock(order)
    facts: Json = {"planned": Planned.WITHIN.value}
    sentence = Phrase("A place within the plan's tolerance has become free for this order.")
    if order.is_open:
        replan(
            actor=SYSTEM,
            order=order,
            facts=facts | {"keeps_base_time": _is_too_late_to_hasten(order)},
            sentence=sentence,
        )
        if order.due_on:
            set_deadline(order)
            timeline.record(
                order,
                SYSTEM,
                Phrase("Delivery is due by {due}.", due=order.due_on),
                tell=order.both_sides(),
            )
    elif order.delivered_on:
        order.facts |= facts
        plan, item = with_works(order, plan_again(order, order.facts)), order.items.get()
        item.lines, order.one_off = plan.lines, total_of(plan.lines, "one_off")
        item.save()
        order.save()
        charge_one_offs(item, order.delivered_on)
        timeline.record(
            order,
            SYSTEM,
            Phrase("{what} The surcharge is taken back.", what=sentence),
            tell=order.customer_addresses(),
        )


def _is_too_late_to_hasten(order: Order) -> bool:
    """The provider is not held to a date that had passed before it was set."""
    allowance = LeasedLineFacts.of(order).promise.allowance
    planned = circuit_allowance(Circuit(order.answers["circuit"]), Level.PLANNED, order.tariff)
    return bool(
        allowance
        and order.due_on
        and order.due_on - (allowance.days - planned.days) * DAY < order.agreement.today
    )
