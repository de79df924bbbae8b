"""Staff key a customer's step in late, put mistakes right, and work on a delivery's tasks."""

from datetime import date, timedelta

from django.db import transaction

from tests.contracts.carrier import FIBRE, LEASED_LINES, MOBILE, OWN
from tests.contracts.contract import MOVES
from tests.contracts.dice import NotNow
from tests.contracts.moves.kinds import CORRECTIONS, action, move, named, price_of
from trunkline.accounts.models import Agreement
from trunkline.accounts.receipts import Receipt
from trunkline.activity.keying_in import keyed_in
from trunkline.orders.corrections.services import ending_order
from trunkline.orders.models import Order

MENDING = {"theme": CORRECTIONS}


def came_earlier(contract, dice):
    theirs = ("order.cancel", "penalty.claim", "order.accept-proposal", "own.notice", "own.order")
    theirs += tuple(
        f"{contract.offer}.{each}" for each in ("termination", "point_to_point", "line")
    )
    chosen = MOVES[dice.pick(e for e in theirs if e in MOVES and contract.offer in MOVES[e].offers)]
    day = dice.day(contract.today, -12, 0)
    return {"what": chosen.name, "received_on": day, "given": chosen.draw(contract, dice)}


@move("key-in", came_earlier, weight=3, offers=(LEASED_LINES, FIBRE, *OWN), **MENDING)
def key_in(contract, what, received_on, given):
    if given.get("intent", "order") != "order":
        given = given | {"intent": "order"}
    contract.keyed_in_by = clerk = contract.world.clerk
    try:
        with keyed_in(clerk, Receipt("email", date.fromisoformat(received_on))):
            MOVES[what].take(contract, **given)
    finally:
        contract.keyed_in_by = None


def another_day(contract, dice, order):
    return {"delivered_on": min(dice.day(order.ready_on, -12, 12), str(contract.today))}


def redating(contract, order, answers):
    yield
    contract.notes.delivered_on[order.reference] = answers["delivered_on"]
    contract.notes.delivery_recorded_at[order.reference] = contract.now


def undoing(contract, order, answers):
    yield
    contract.notes.delivered_on.pop(order.reference, None)
    contract.notes.cancellation_fees.pop(order.reference, None)


def pricing_anew(contract, service, answers):
    """The preview has shown the exit fee of the right day."""
    order = ending_order(service)
    yield
    if order:
        contract.notes.accepted[order.reference] = price_of(named(Order, order.reference))


def earlier_or_later(contract, dice, order):
    span = (
        order.placed_at - timedelta(days=9),
        min(contract.now, order.placed_at + timedelta(days=2)),
    )
    return {"received_at": dice.time_between(*(e.astimezone(contract.now.tzinfo) for e in span))}


def last_day(contract, dice, service):
    return {"last_day": dice.day(ending_order(service).effective_on, -20, 20)}


def recently(contract, dice, service):
    return {"first_day": dice.day(contract.today, -9, 0)}


def suspending(contract, service, answers):
    yield
    noted = [date.fromisoformat(answers["first_day"]), date.max, not answers["keeps_fees"]]
    contract.notes.suspensions.setdefault(service.reference, []).append(noted)


def resuming(contract, service, answers):
    yield
    noted = contract.notes.suspensions[service.reference]
    noted[-1][1] = date.fromisoformat(answers["first_day"]) - timedelta(days=1)
    if noted[-1][1] < noted[-1][0]:
        noted.pop()


def withdrawing(contract, service, answers):
    yield
    contract.notes.suspensions[service.reference].pop()


def a_further_agreement(contract, dice):
    if any(each.reference == "FURTHER" for each in contract.agreements):
        raise NotNow
    return {}


@move("agree-again", a_further_agreement, offers=(LEASED_LINES, FIBRE, MOBILE, *OWN), **MENDING)
@transaction.atomic
def agree_again(contract):
    further = Agreement.objects.get(pk=contract.agreement.pk)
    further.pk, further.reference = None, "FURTHER"
    further.save()


def moving(contract, service, answers):
    yield
    order = Order.objects.latest("pk")
    contract.notes.accepted[order.reference] = price_of(order)


action("order.correct-delivery", another_day, watch=redating, weight=4, **MENDING)
action("order.undo-delivery", watch=undoing, weight=1, **MENDING)
action("order.correct-receipt", earlier_or_later, weight=1, **MENDING)
action("order.reinstate", watch=undoing, weight=6, **MENDING)
action("order.void", watch=undoing, weight=0.8, **MENDING)
action("service.correct-last-day", last_day, watch=pricing_anew, weight=6, **MENDING)
action("service.reinstate", watch=pricing_anew, weight=4, **MENDING)
action("service.move", recently, watch=moving, weight=4, **MENDING)
action("service.suspend", recently, watch=suspending, weight=1.5, **MENDING)
action("service.resume", recently, watch=resuming, weight=8, **MENDING)
action("service.withdraw-suspension", watch=withdrawing, weight=1, **MENDING)
action("service.edit-details", lambda c, dice, s: {"customer_reference": dice.amount(9)}, **MENDING)
action(
    "order.edit-details", lambda c, dice, s: {"cost_centre": dice.amount(9)}, weight=0.3, **MENDING
)
action("task.finish", weight=0.5, **MENDING)
action("task.skip", weight=0.2, **MENDING)
action("task.reopen", weight=0.2, **MENDING)
action(
    "task.set-date",
    lambda c, dice, s: {"expected_on": dice.day(c.today, 0, 60)},
    weight=0.3,
    **MENDING,
)
action("order.add-task", weight=0.2, **MENDING)
action("order.confirm-appointment", weight=3, offers=(FIBRE,))
action(
    "order.move-appointment",
    lambda contract, dice, order: {"starts_at": f"{dice.day(contract.today, 1, 4)} 09:00"},
    weight=2,
    offers=(FIBRE,),
)
