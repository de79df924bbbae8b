from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.activity.actions import ReasonForm
from trunkline.billing.models import Adjustment
from trunkline.core import clock
from trunkline.core.money import CENT
from trunkline.web.forms import AnyAmountField, LongTextField, show_only_for

_Kind = Adjustment.Kind


class AdjustmentForm(forms.Form):
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Agreement"))
    kind = forms.ChoiceField(
        label=_("Kind"), choices=_Kind.choices, widget=forms.RadioSelect, initial=_Kind.CHARGE
    )
    description = forms.CharField(label=_("Text on the invoice"), max_length=200)
    amount = AnyAmountField(label=_("Amount, before VAT"), required=False)
    vat = forms.ChoiceField(label=_("VAT"), choices=Adjustment.Vat.choices, required=False)
    vat_reason = forms.CharField(
        label=_("Why it carries no VAT"),
        max_length=100,
        required=False,
        help_text=_("The article of the law. The invoice shows it."),
    )
    percent = forms.DecimalField(
        label=_("Percent"), min_value=CENT, max_value=100, decimal_places=2, required=False
    )
    item_reference = forms.CharField(
        label=_("Only for this service"),
        max_length=30,
        required=False,
        help_text=_("Its reference. Empty for the whole agreement."),
    )
    first_day = forms.DateField(
        label=_("Date"),
        help_text=_(
            "A one-off amount is billed with this day's period. A recurring charge or a minimum"
            " starts on this day, and a percentage with its month."
        ),
    )
    last_day = forms.DateField(
        label=_("Last day"),
        required=False,
        help_text=_("Empty for no end. A percentage runs to the end of that month."),
    )
    reason = LongTextField(label=_("Reason"), help_text=_("The other side reads this."))
    prefilled = ("first_day",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        field.label_from_instance = lambda agreement: f"{agreement.customer} · {agreement}"
        field.queryset = Agreement.visible_to(user).select_related("customer")
        self.fields["first_day"].initial = clock.now().date()
        show_only_for(
            self.fields["amount"], "kind", [each for each in _Kind if each != _Kind.PERCENTAGE]
        )
        show_only_for(self.fields["percent"], "kind", [_Kind.PERCENTAGE])
        show_only_for(
            self.fields["vat"], "kind", [_Kind.CHARGE, _Kind.DISCOUNT, *Adjustment.RECURRING]
        )
        show_only_for(self.fields["vat_reason"], "vat", filter(None, Adjustment.Vat.values))
        lasting = [_Kind.PERCENTAGE, *Adjustment.RECURRING]
        show_only_for(self.fields["item_reference"], "kind", lasting)
        show_only_for(self.fields["last_day"], "kind", [*lasting, *Adjustment.MINIMUMS])


class EndDiscountForm(ReasonForm):
    last_day = forms.DateField(label=_("Last month"), help_text=_("Any day of it."))
    field_order = ["last_day"]

    def prepare(self) -> None:
        if self.subject.kind != _Kind.PERCENTAGE:
            self.fields["last_day"].label = _("Last day")
            self.fields["last_day"].help_text = _("What was billed for later days is credited.")


class CorrectChargeForm(ReasonForm):
    edits = True

    description = forms.CharField(label=_("Text on the invoice"), max_length=200)
    amount = AnyAmountField(label=_("Amount, before VAT"))
    first_day = forms.DateField(label=_("First day"))
    last_day = forms.DateField(label=_("Last day"), required=False)
    field_order = ["description", "amount", "first_day", "last_day"]
    prefilled = ("description", "amount", "first_day")

    def prepare(self) -> None:
        amount: Any = self.fields["amount"]
        amount.currency = self.subject.currency
        for name in self.field_order:
            self.fields[name].initial = getattr(self.subject, name)
