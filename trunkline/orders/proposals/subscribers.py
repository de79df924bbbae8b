from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity.events import publish, subscribe
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Proposal
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.events import (
    EffectiveDayCame,
    ProposalDecided,
)
from trunkline.orders.ordering.queries import locked_order


@subscribe(
    ProposalDecided, _("Act on the answer to a proposal"), name="orders.accept_what_needs_no_work"
)
def accept_what_needs_no_work(event: ProposalDecided) -> None:
    order = locked_order(event)
    proposal = order.proposals.get(pk=event.proposal_id)
    if not order.is_under_way or order.open_proposal:
        return
    if proposal.is_condition and proposal.decision == Proposal.Decision.DECLINED:
        reject(actor=SYSTEM, order=order, reason=Phrase("The new price was declined."))
    elif order.effective_on and transitions.ACCEPT.is_open(order):
        handling.accept(actor=SYSTEM, order=order)
    elif order.effective_on and order.accepted_at and order.effective_on <= order.agreement.today:
        publish(EffectiveDayCame(order_id=order.pk))
