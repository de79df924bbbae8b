"""What happens to an order of any offer, and what its customer sees on the way."""

from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, OWN
from tests.contracts.contract import Price
from tests.contracts.moves.kinds import DELAYS, action, move, named, price_of
from trunkline.orders.models import Order
from trunkline.orders.ordering.cancellation import cancellation_fee
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.quotes.pricing import price


def placing(contract, order, answers):
    """A quote holds its price. A draft's page shows today's."""
    notes = contract.notes
    is_quote = order.status == "quoted"
    shown = notes.shown[order.reference] if is_quote else None
    shown = shown or price_of(price(order.agreement, order.product, order.answers))
    yield
    notes.accepted[order.reference] = shown


def accepting_a_proposal(contract, order, answers):
    shown = price_of(order.open_proposal)
    yield
    contract.notes.accepted[order.reference] = shown
    contract.notes.voided.discard(order.reference)


def cancelling(contract, order, answers):
    shown = cancellation_fee(order).amount
    yield
    contract.notes.cancellation_fees[order.reference] = shown


def delivering(contract, order, answers):
    yield
    contract.notes.delivered_on[order.reference] = answers.get("delivered_on", str(contract.today))
    contract.notes.delivery_recorded_at[order.reference] = contract.now


def entered_by_the_provider(one_off=0, monthly=0):
    """For a step that makes an order of its own, such as the provider's notice."""

    def watch(contract, subject, answers):
        yield
        contract.notes.accepted[Order.objects.latest("pk").reference] = Price(one_off, monthly)

    return watch


def delivery_day(contract, dice, order):
    """Often days before it is recorded. Fibre is delivered on the day of its avis."""
    if contract.offer == FIBRE or dice.chance(35):
        return {"delivered_on": str(contract.today)}
    return {"delivered_on": dice.day_between(order.accepted_on or contract.today, contract.today)}


def delay(contract, dice, order):
    since = dice.day_between(order.placed_on, contract.today)
    dates = {"new_due": dice.day(order.due_on or contract.today, 1, 30), "started_on": since}
    return dates | dice.some(30, ended_on=str(contract.today))


def a_form_left_open(contract, dice):
    drafts = (each for each in contract.all(Order) if each.status == "draft")
    return {
        "on": dice.pick(each for each in drafts if each.reference in contract.notes.shown).reference
    }


@move("send-old-form", a_form_left_open, weight=4)
def send_old_form(contract, on):
    """It still shows the price of the day on which its draft was saved."""
    order, shown = named(Order, on), contract.notes.shown[on]
    submit(
        actor=order.ordered_by,
        agreement=order.agreement,
        product=order.product,
        answers=order.answers,
        intent=Intent.ORDER,
        key=order.submission_key,
        shown_one_off=shown.one_off,
        shown_monthly=shown.monthly,
    )
    contract.notes.accepted[on] = shown


action("order.place", watch=placing, weight=6)
action("order.discard", weight=0.3)
action("order.accept", weight=25)
action("order.query", weight=0.4)
action("order.answer", weight=15)
action("order.resume", weight=2)
action("order.reject", weight=0.4)
action("order.cancel", watch=cancelling, weight=2.5)
action("order.propose-works", weight=0.8)
action("order.accept-proposal", watch=accepting_a_proposal, weight=15)
action("order.decline-proposal", weight=6)
action("order.deliver", delivery_day, watch=delivering, weight=16)
action("order.confirm-delivery", weight=20, offers=(FIBRE,))
action("order.contest-delivery", weight=2, offers=(FIBRE,))
action("order.record-delay", delay, weight=4, theme=DELAYS, offers=(LEASED_LINES, FIBRE, *OWN))
action("order.end-delay", weight=10, offers=(LEASED_LINES, FIBRE, *OWN))
action(
    "order.agree-date",
    lambda contract, dice, order: {"day": dice.day(contract.today, 0, dice.pick([0, 15]))},
    when=lambda order: not order.due_on or order.due_on > order.agreement.today,
    weight=12,
    offers=(LEASED_LINES, INTERCONNECT),
)
