from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.activity.actions import ActionForm
from trunkline.billing.deposits.terms import DEPOSIT_TERMS
from trunkline.billing.forms import another_payment_field
from trunkline.web.forms import AnyAmountField


class DepositForm(forms.Form):
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Agreement"))
    amount = AnyAmountField(
        label=_("Amount"),
        help_text=_("Only if none follows from the offer and what is ordered."),
        may_be_zero=True,
        required=False,
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        field.label_from_instance = lambda agreement: f"{agreement.customer} · {agreement}"
        agreements = Agreement.visible_to(user).select_related("customer")
        field.queryset = agreements.filter(offer_key__in=DEPOSIT_TERMS.keys())


class MovementForm(ActionForm):
    amount = AnyAmountField(label=_("Amount"))
    moved_on = forms.DateField(label=_("Value date"))
    prefilled = ("amount", "moved_on")

    def prepare(self) -> None:
        self.initial = {"amount": self.subject.difference, "moved_on": self.subject.agreement.today}


class DepositPaymentForm(MovementForm):
    is_another_payment = another_payment_field()
