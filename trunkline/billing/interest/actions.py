from collections import defaultdict
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import Action, ActionForm, ReasonForm
from trunkline.billing.forms import PrivateReasonForm
from trunkline.billing.interest import operations
from trunkline.billing.interest.claims import claims_of
from trunkline.billing.ledger.models import OpenItem
from trunkline.core import formatting


class InterestForm(ActionForm):
    invoices = forms.MultipleChoiceField(
        label=_("Only for these invoices"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked, it is for all of them."),
    )

    def prepare(self) -> None:
        undecided: dict[OpenItem, Decimal] = defaultdict(Decimal)
        for claim in claims_of(self.subject):
            if claim.undecided:
                undecided[claim.item] += claim.undecided
        field: Any = self.fields["invoices"]
        field.choices = [
            (item.reference, f"{item}: {formatting.money(amount, item.currency)}")
            for item, amount in undecided.items()
        ]


class WaiveInterestForm(InterestForm, PrivateReasonForm):
    field_order = ["invoices"]


INTEREST_ACTIONS = (
    Action(
        "charge-interest",
        _("Charge interest"),
        operations.DECIDE,
        operations.charge_interest,
        _("The interest statement is issued."),
        InterestForm,
        intro=_("This issues an interest statement, without VAT, and sends it to the customer."),
        place="inline",
    ),
    Action(
        "waive-interest",
        _("Waive interest"),
        operations.DECIDE,
        operations.waive_interest,
        _("Saved."),
        WaiveInterestForm,
        intro=_("For what has accrued until today. An unpaid invoice goes on bearing interest."),
        place="inline",
    ),
)
WITHDRAW_INTEREST = Action(
    "withdraw-interest",
    _("Withdraw"),
    operations.WITHDRAW,
    operations.withdraw_interest,
    _("The interest statement is issued."),
    ReasonForm,
    intro=_("A further statement gives back what this one charged, which then counts as waived."),
    place="menu",
    is_destructive=True,
)
