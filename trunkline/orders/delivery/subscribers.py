from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Message, Phrase
from trunkline.orders.delivery import fulfilment, operations
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.events import (
    BillingDateCame,
    EffectiveDayCame,
    TimeToContestEnded,
)
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.proposals.operations import review_price


@subscribe(
    TimeToContestEnded, _("Confirm an uncontested delivery"), name="orders.confirm_uncontested"
)
def confirm_uncontested(event: TimeToContestEnded) -> None:
    order = locked_order(event)
    if order.status == Status.READY and not transitions.CONTEST_DELIVERY.is_open(order):
        operations.confirm_delivery(actor=SYSTEM, order=order)


@subscribe(EffectiveDayCame, _("Put an order into effect"), name="orders.take_effect")
def take_effect(event: EffectiveDayCame) -> None:
    order = locked_order(event)
    # Its day may have been corrected since this was scheduled.
    day = order.effective_on
    if not (order.is_under_way and day and day <= order.agreement.today):
        return
    try:
        with transaction.atomic():
            _put_into_effect(order, day)
    except Refusal as refusal:
        # Trying again would not help.
        reason = Phrase("It can no longer be carried out. {why}", why=Message(refusal.message))
        reject(actor=SYSTEM, order=order, reason=reason)


def _put_into_effect(order: Order, day: date) -> None:
    if other := order.product.waits_for(order):
        sentence = Phrase(
            "It waits for the outcome of {order}, and then takes effect from {day}.",
            order=other.reference,
            day=day,
        )
        if not timeline.has_recorded(order, sentence):
            timeline.record(order, SYSTEM, sentence, tell=order.both_sides())
        return
    if order.product.is_priced_on_delivery:
        review_price(order)
    if order.hangs_on_proposal:
        return
    fulfilment.fulfil(SYSTEM, order, day)
    sentence = Phrase("In effect from {day}.", day=day)
    timeline.record(order, SYSTEM, sentence, tell=order.both_sides())


@subscribe(BillingDateCame, _("Start billing despite a delay"), name="orders.bill_despite_delay")
def bill_despite_delay(event: BillingDateCame) -> None:
    order = locked_order(event)
    if order.is_billed and order.status == Status.PROPOSED:
        handling.end_wait(actor=SYSTEM, order=order)
    if order.is_open:
        fulfilment.start_billing_if_due(order)
