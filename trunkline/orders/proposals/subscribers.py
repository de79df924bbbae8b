from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity.events import subscribe
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.ordering.events import (
    ProposalDecided,
)
from trunkline.orders.ordering.queries import locked_order


@subscribe(
    ProposalDecided, _("Act on the answer to a proposal"), name="orders.accept_what_needs_no_work"
)
def accept_what_needs_no_work(event: ProposalDecided) -> None:
    order = locked_order(event)
    if order.effective_on and transitions.ACCEPT.is_open(order):
        handling.accept(actor=SYSTEM, order=order)
