"""Who may take each step, from which statuses, and to which."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.ordering.transitions import CUSTOMER
from trunkline.sla.models import Penalty

_Penalty = Penalty.Status

CLAIM = Transition(
    CUSTOMER,
    [_Penalty.CLAIMABLE],
    _Penalty.CLAIMED,
    lambda owed: owed.is_in_time,
    _("The time to claim has passed."),
    missed=[_Penalty.LAPSED],
)
APPROVE = Transition(Permission.BILL, [_Penalty.CLAIMED, _Penalty.REJECTED], _Penalty.APPROVED)
REJECT_CLAIM = Transition(Permission.BILL, [_Penalty.CLAIMED], _Penalty.REJECTED)
