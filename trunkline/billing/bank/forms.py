from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.billing.bank.layouts import ROLES
from trunkline.billing.forms import SellerForm, another_payment_field
from trunkline.spreadsheets.conventions import convention_fields
from trunkline.web.forms import AnyAmountField

_CONVENTIONS = convention_fields()


class BankStatementForm(SellerForm):
    file = forms.FileField(
        label=_("Bank statement"),
        help_text=_("CAMT, MT940, CSV, xlsx or ods, or a zip of them."),
    )
    decimal_mark = _CONVENTIONS["decimal_mark"]
    date_order = _CONVENTIONS["date_order"]
    choose_columns = forms.BooleanField(
        label=_("Let me say what each column holds"), required=False
    )
    columns = forms.CharField(
        required=False,
        max_length=2000,
        help_text=f"What each column holds, as in `date,,amount,text`: {', '.join(ROLES)}.",
    )


class AssignEntryForm(forms.Form):
    reference = forms.CharField(
        label=_("Book it to"),
        widget=forms.TextInput({"list": "accounts", "autocomplete": "off"}),
        max_length=30,
        help_text=_(
            "Type a customer's name to choose their account, or the number of an invoice,"
            " a deposit or a payment recorded by hand."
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
