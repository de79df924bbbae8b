"""Who may take each step, from which statuses, and to which."""

from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.models import Order, Status
from trunkline.orders.models.orders import UNDER_WAY
from trunkline.sla.models import ClockStop, Penalty, Ticket
from trunkline.sla.terms.delivery import DELIVERY_TERMS, causes_to_choose

CUSTOMER, STAFF = Permission.ORDER, Permission.PROCESS


def _has_movable_date(order: Order) -> bool:
    return order.due_on is not None and bool(causes_to_choose(order))


def _has_ongoing_delay(order: Order) -> bool:
    return any(delay.is_ongoing for delay in order.delays.all())


def _can_agree_date(order: Order) -> bool:
    return order.product.vocabulary.is_date_agreed and DELIVERY_TERMS[
        order.product_key
    ].can_agree_date(order)


AGREE_DATE = Transition(
    STAFF,
    (Status.ACCEPTED,),
    when=_can_agree_date,
    unless=_("No date can be agreed now: it is set already, or tests have yet to pass."),
)
RECORD_DELAY = Transition(STAFF, UNDER_WAY, when=_has_movable_date)
END_DELAY = Transition(STAFF, UNDER_WAY, when=_has_ongoing_delay)

_Penalty = Penalty.Status

CLAIM = Transition(
    CUSTOMER,
    [_Penalty.CLAIMABLE],
    _Penalty.CLAIMED,
    lambda owed: owed.is_in_time,
    _("The time to claim has passed."),
)
APPROVE = Transition(STAFF, [_Penalty.CLAIMED, _Penalty.REJECTED], _Penalty.APPROVED)
REJECT_CLAIM = Transition(STAFF, [_Penalty.CLAIMED], _Penalty.REJECTED)

_Ticket = Ticket.Status
_UNRESTORED, _RESTORED = [_Ticket.OPEN], [_Ticket.RESTORED]


def _can_stop(ticket: Ticket) -> bool:
    return bool(ticket.terms.stop_reasons) and not ticket.is_clock_stopped


def _has_stop(*statuses: str) -> Callable[[Ticket], bool]:
    return lambda ticket: ticket.stops.filter(status__in=statuses).exists()


ASSIGN_TICKET = Transition(STAFF, _UNRESTORED)
DIAGNOSE = Transition(STAFF, _UNRESTORED)
STOP_CLOCK = Transition(STAFF, _UNRESTORED, when=_can_stop)
RESTART_CLOCK = Transition(STAFF, _UNRESTORED, when=lambda ticket: ticket.is_clock_stopped)
RESTORE = Transition(STAFF, _UNRESTORED, _Ticket.RESTORED)
CONFIRM = Transition(CUSTOMER, _RESTORED, _Ticket.CLOSED)
REOPEN = Transition(Permission.REPORT_FAULTS, _RESTORED, _Ticket.OPEN)
CORRECT = Transition(STAFF, None)
CONTEST_STOP = Transition(CUSTOMER, None, when=_has_stop(ClockStop.Status.STANDING))
REVIEW_STOP = Transition(STAFF, None, when=_has_stop(*ClockStop.IN_FORCE))
