from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.orders.actions import ORDER_ACTIONS
from trunkline.sla import transitions
from trunkline.sla.forms.delays import DelayForm, EndDelayForm
from trunkline.sla.operations import delays, penalties

ORDER_ACTIONS.add(
    Action(
        "end-delay",
        _("End a delay"),
        transitions.END_DELAY,
        delays.end_delay,
        _("The customer has been told."),
        EndDelayForm,
    ),
    Action(
        "record-delay",
        _("Record a delay"),
        transitions.RECORD_DELAY,
        delays.record_delay,
        _("The delay is recorded, and the customer has been told."),
        DelayForm,
    ),
)

PENALTY_ACTIONS = ActionSet(
    "penalty",
    Action(
        "claim",
        _("Claim"),
        transitions.CLAIM,
        penalties.claim,
        _("Your claim is with the provider."),
        place="primary",
    ),
    Action(
        "approve",
        _("Approve"),
        transitions.APPROVE,
        penalties.approve,
        _("Approved. It will be set off on the next invoice."),
        place="primary",
    ),
    Action(
        "reject",
        _("Reject the claim"),
        transitions.REJECT_CLAIM,
        penalties.reject_claim,
        _("The claim is rejected."),
        ReasonForm,
        is_destructive=True,
    ),
)
