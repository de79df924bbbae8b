from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.records import RecordForm
from trunkline.core.schemas import YEARS
from trunkline.orders.models import IndexValue, Repricing
from trunkline.orders.repricing.previews import RepricingRequest
from trunkline.web.forms import LongTextField, WordsField, show_only_for

_Method = Repricing.Method


class IndexValueForm(RecordForm):
    value = forms.DecimalField(
        label=_("Value"), min_value=Decimal("0.000001"), max_digits=12, decimal_places=6
    )

    class Meta:
        model = IndexValue
        fields = ["name", "month", "value"]

    def clean_name(self) -> str:
        """In the spelling that its other values have."""
        typed = self.cleaned_data["name"]
        others = IndexValue.objects.filter(name__iexact=typed).exclude(pk=self.instance.pk)
        return others.values_list("name", flat=True).first() or typed

    def clean_month(self) -> date:
        if self.cleaned_data["month"].year not in YEARS:
            raise forms.ValidationError(_("Check the year."))
        return self.cleaned_data["month"].replace(day=1)


class RepricingForm(forms.Form):
    agreements = forms.ModelMultipleChoiceField(
        Agreement.objects.none(), label=_("Agreements"), widget=forms.CheckboxSelectMultiple
    )
    services = WordsField(
        label=_("Only these services"),
        required=False,
        max_length=100_000,
        help_text=_("Their references, with spaces between them. Empty for all."),
    )
    method = forms.ChoiceField(
        label=_("How"), choices=_Method.choices, widget=forms.RadioSelect, initial=_Method.PERCENT
    )
    percent = forms.DecimalField(
        label=_("Percent"),
        help_text=_("With a minus for a cut."),
        required=False,
        min_value=-100,
        max_value=100,
        max_digits=5,
        decimal_places=2,
    )
    index = forms.CharField(label=_("Index"), required=False, max_length=60, widget=forms.Select)
    from_month = forms.DateField(
        label=_("From its value in"), required=False, help_text=_("Any day of the month.")
    )
    to_month = forms.DateField(
        label=_("To its value in"), required=False, help_text=_("Any day of the month.")
    )
    first_day = forms.DateField(label=_("First day of the new prices"))
    reason = LongTextField(label=_("Reason"), help_text=_("It is printed in the letter."))

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["agreements"].queryset = Agreement.visible_to(user).select_related("customer")
        fields["agreements"].label_from_instance = lambda each: f"{each.customer} · {each}"
        names = IndexValue.objects.order_by("name").values_list("name", "name").distinct()
        fields["index"].widget.choices = [("", _("Choose…")), *names]
        show_only_for(fields["percent"], "method", [_Method.PERCENT])
        for name in ("index", "from_month", "to_month"):
            show_only_for(fields[name], "method", [_Method.INDEX])

    @property
    def request(self) -> RepricingRequest:
        answers = self.cleaned_data
        lists = {name: list(answers[name] or ()) for name in ("agreements", "services")}
        return RepricingRequest(**answers | lists)
