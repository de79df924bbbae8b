"""Who may take each step, from which statuses, and to which."""

from django.utils.translation import gettext_lazy as _

from trunkline.activity.transitions import Transition
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.ordering.transitions import STAFF
from trunkline.sla.delivery.terms import DELIVERY_TERMS, causes_to_choose


def _has_movable_date(order: Order) -> bool:
    return order.due_on is not None and bool(causes_to_choose(order))


def _has_ongoing_delay(order: Order) -> bool:
    return any(delay.is_ongoing and not delay.cause.has_own_step for delay in order.delays.all())


def _can_agree_date(order: Order) -> bool:
    terms = DELIVERY_TERMS.get(order.product_key)
    if terms is None or order.effective_on:
        return False
    return order.product.vocabulary.is_date_agreed and terms.can_agree_date(order)


AGREE_DATE = Transition(
    STAFF,
    (Status.ACCEPTED,),
    when=_can_agree_date,
    unless=_("No date can be agreed now: it is set already, or tests have yet to pass."),
)
RECORD_DELAY = Transition(STAFF, UNDER_WAY, when=_has_movable_date)
END_DELAY = Transition(
    STAFF,
    UNDER_WAY,
    when=_has_ongoing_delay,
    unless=_(
        "No delay that staff recorded is going on. Those that the offer sets end with their cause."
    ),
)
