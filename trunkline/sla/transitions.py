"""Who may take each step, from which statuses, and to which."""

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.models import Order
from trunkline.orders.models.orders import OPEN
from trunkline.sla.models import Penalty
from trunkline.sla.terms import DELIVERY_TERMS

CUSTOMER, STAFF = Permission.ORDER, Permission.PROCESS


def _has_movable_date(order: Order) -> bool:
    return order.due_on is not None and bool(DELIVERY_TERMS[order.product_key].causes)


def _has_ongoing_delay(order: Order) -> bool:
    return any(delay.is_ongoing for delay in order.delays.all())


RECORD_DELAY = Transition(STAFF, OPEN, when=_has_movable_date)
END_DELAY = Transition(STAFF, OPEN, when=_has_ongoing_delay)

_Penalty = Penalty.Status

CLAIM = Transition(CUSTOMER, [_Penalty.CLAIMABLE], _Penalty.CLAIMED, lambda owed: owed.is_in_time)
APPROVE = Transition(STAFF, [_Penalty.CLAIMED, _Penalty.REJECTED], _Penalty.APPROVED)
REJECT_CLAIM = Transition(STAFF, [_Penalty.CLAIMED], _Penalty.REJECTED)
