from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm, ActionSet, ReasonForm
from trunkline.sla.penalties import operations, transitions


class ApproveForm(ActionForm):
    shown_amount = forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The amount that you saw. If it has changed, nothing is approved."),
    )

    def prepare(self) -> None:
        self.fields["shown_amount"].initial = self.subject.amount


PENALTY_ACTIONS = ActionSet(
    "penalty",
    Action(
        "claim",
        _("Claim"),
        transitions.CLAIM,
        operations.claim,
        _("Your claim is with the provider."),
        place="primary",
        in_bulk=True,
    ),
    Action(
        "approve",
        _("Approve"),
        transitions.APPROVE,
        operations.approve,
        _("Approved. It will be set off on the next invoice."),
        ApproveForm,
        place="primary",
        in_bulk=True,
    ),
    Action(
        "reject",
        _("Reject the claim"),
        transitions.REJECT_CLAIM,
        operations.reject_claim,
        _("The claim is rejected."),
        ReasonForm,
        is_destructive=True,
        in_bulk=True,
    ),
)
