from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm, ReasonForm
from trunkline.web.forms import AnyAmountField, LongTextField


class WorksForm(ActionForm):
    description = LongTextField(label=_("What is needed, and why"))
    amount = AnyAmountField(label=_("One-off price, before VAT"))


class AcceptProposalForm(ActionForm):
    proposal = forms.IntegerField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The proposal that you saw. If it has been replaced, nothing is accepted."),
    )


class DeclineProposalForm(ReasonForm):
    def prepare(self) -> None:
        order = self.subject
        if order.hangs_on_proposal:
            self.intro = str(_("The order then lapses, and nothing is charged for it."))
        else:
            self.intro = str(order.product.on_declining(order) or "")
