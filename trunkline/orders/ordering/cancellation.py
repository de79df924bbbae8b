"""The ways in which an order ends without being delivered."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import User
from trunkline.accounts.receipts import as_received
from trunkline.activity import timeline
from trunkline.billing.charges.operations import post_charge
from trunkline.core import formatting
from trunkline.core.errors import WrongState
from trunkline.core.figures import Figure
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.corrections.reworking import reworking
from trunkline.orders.delivery.fulfilment import close, stop_billing
from trunkline.orders.models import Order
from trunkline.orders.ordering import transitions
from trunkline.orders.plans import Effect
from trunkline.orders.services.operations import billed_order


def cancellation_fee(order: Order, day: date | None = None) -> Figure:
    return order.product.cancellation_fee(order, day or order.agreement.today, order.tariff)


@transaction.atomic
def cancel(
    *, actor: User, order: Order, reason: str = "", shown_fee: Decimal | None = None
) -> None:
    """`shown_fee` is what the customer was told; they are never charged another."""
    _cancel(actor, order, order.agreement.today, Phrase("Order cancelled."), reason)
    if shown_fee not in (None, order.cancellation_fee):
        fee = formatting.money(order.cancellation_fee or Decimal(0), order.currency)
        raise WrongState(_("The fee is now %(fee)s. Nothing was cancelled.") % {"fee": fee})


@transaction.atomic
def lapse(*, order: Order, day: date, cause: Phrase) -> None:
    """Cancel as if the customer had, because the offer says so."""
    _cancel(SYSTEM, order, day, cause, "")


@transaction.atomic
def reject(*, actor: Actor, order: Order, reason: str | Phrase) -> None:
    transitions.REJECT.begin(actor, order)
    close(order)
    sentence = Phrase("Order rejected. Nothing is charged.")
    timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())


def _cancel(actor: Actor, order: Order, day: date, cause: Phrase, reason: str) -> None:
    transitions.CANCEL.begin(actor, order)
    fee = cancellation_fee(order, day)
    order.cancellation_fee, order.cancellation_steps = fee.amount, fee.steps
    if order.is_billed:
        stop_billing(actor, order, day)
    elif order.items.filter(effect=Effect.START).exclude(service=None).exists():
        # It came before its billing began, and is keyed in after that.
        with as_received(None), reworking(actor, order, None):
            order.billed_from = None
    close(order)
    post_charge(
        item=billed_order(order),
        source=f"{order.reference}:cancellation",
        description=Phrase("Cancellation fee"),
        figure=fee,
        occurred_on=day,
    )
    sentence = Phrase(
        "{cause} The fee is {fee}.", cause=cause, fee=Money(fee.amount, order.currency)
    )
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides())
