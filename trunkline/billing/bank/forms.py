from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.billing.forms import SellerForm, another_payment_field
from trunkline.spreadsheets.conventions import convention_fields
from trunkline.web.forms import AnyAmountField

_CONVENTIONS = convention_fields()


class BankStatementForm(SellerForm):
    file = forms.FileField(
        label=_("Bank statement"),
        help_text=_("CAMT.053, or CSV, xlsx or ods with a date and an amount."),
    )
    decimal_mark = _CONVENTIONS["decimal_mark"]
    date_order = _CONVENTIONS["date_order"]


class AssignEntryForm(forms.Form):
    reference = forms.CharField(
        label=_("Book it to"),
        max_length=30,
        help_text=_(
            "The number of an invoice, an account, a deposit or a payment recorded by hand."
        ),
    )
    amount = AnyAmountField(
        label=_("Amount"),
        required=False,
        help_text=_("Empty for all that is left."),
    )
    is_another_payment = another_payment_field()


class SetEntryAsideForm(forms.Form):
    remark = forms.CharField(label=_("Reason"), max_length=500)
