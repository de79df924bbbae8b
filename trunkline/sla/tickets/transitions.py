"""Who may take each step, from which statuses, and to which."""

from collections.abc import Callable

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.ordering.transitions import CUSTOMER
from trunkline.sla.models import ClockStop, Ticket

_Ticket = Ticket.Status
_UNRESTORED, _RESTORED = [_Ticket.OPEN], [_Ticket.RESTORED]


def _can_stop(ticket: Ticket) -> bool:
    return bool(ticket.terms.stop_reasons) and not ticket.is_clock_stopped


def _is_still_theirs(ticket: Ticket) -> bool:
    return not ticket.service.ended_on and ticket.service.agreement_id == ticket.agreement_id


def _has_stop(*statuses: str) -> Callable[[Ticket], bool]:
    return lambda ticket: ticket.stops.filter(status__in=statuses).exists()


ASSIGN_TICKET = Transition(Permission.REPAIR, _UNRESTORED)
DIAGNOSE = Transition(Permission.REPAIR, _UNRESTORED)
STOP_CLOCK = Transition(Permission.REPAIR, _UNRESTORED, when=_can_stop)
RESTART_CLOCK = Transition(
    Permission.REPAIR, _UNRESTORED, when=lambda ticket: ticket.is_clock_stopped
)
RESTORE = Transition(Permission.REPAIR, _UNRESTORED, _Ticket.RESTORED)
CONFIRM = Transition(CUSTOMER, _RESTORED, _Ticket.CLOSED)
REOPEN = Transition(
    Permission.REPORT_FAULTS,
    _RESTORED,
    _Ticket.OPEN,
    _is_still_theirs,
    _("The service has ended or has another owner."),
)
REWORD = Transition(Permission.REPORT_FAULTS, [*_UNRESTORED, *_RESTORED])
CORRECT = Transition(Permission.REPAIR, None)
CONTEST_STOP = Transition(CUSTOMER, None, when=_has_stop(ClockStop.Status.STANDING))
REVIEW_STOP = Transition(Permission.REPAIR, None, when=_has_stop(*ClockStop.IN_FORCE))
