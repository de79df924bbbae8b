from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.forms.parties import PartyForm
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.queries import offers_of
from trunkline.activity.actions import ActionForm
from trunkline.core import formatting
from trunkline.orders.models import SalesQuote
from trunkline.orders.prices.ramps import RampStep
from trunkline.orders.sales.editing import LONGEST_RAMP, line_names, part_names
from trunkline.orders.sales.starting import TERMS
from trunkline.web.forms import AnyAmountField, LongTextField, PercentField, show_only_for

_FREE = Decimal(100)
_STEPS = ("ramp", "second_ramp")


def _title_field() -> forms.CharField:
    return forms.CharField(label=_("Title"), max_length=120)


def _months_field(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=LONGEST_RAMP)


def _term_field(**options: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(coerce=int, empty_value=None, required=False, **options)


class NewQuoteForm(forms.Form):
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Agreement"))
    title = _title_field()

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        field.queryset = Agreement.visible_to(user).select_related("customer")
        field.label_from_instance = lambda each: f"{each.customer} · {each.offer.name} · {each}"


class ProspectForm(PartyForm):
    """A company that has no agreement on the offer: one that is known here, or a new one."""

    provider = forms.ModelChoiceField(Provider.objects.all(), label=_("Provider"))
    offer_key = forms.ChoiceField(label=_("Offer"))
    title = _title_field()
    customer = forms.ModelChoiceField(
        Customer.objects.all(), label=_("Customer"), required=False, empty_label=_("A new company")
    )
    field_order = ["provider", "offer_key", "title", "customer"]

    class Meta:
        model = Customer
        fields = [
            "name",
            "street",
            "postcode",
            "city",
            "country",
            "vat_number",
            "email",
            "language",
        ]

    prefilled = ("provider", *Meta.fields)  # type: ignore[assignment]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super(PartyForm, self).__init__(*args, **kwargs)
        offer: Any = self.fields["offer_key"]
        offer.choices = [(each.key, each.name) for each in offers_of(self.user)]
        for name in self.Meta.fields:
            show_only_for(self.fields[name], "customer", [""])
            self.fields[name].required &= not self["customer"].value()

    @property
    def asked(self) -> dict[str, Any]:
        own = {name: self.cleaned_data[name] for name in ("provider", "offer_key", "title")}
        return own | {"customer": self.cleaned_data["customer"] or self.instance}


class SiteForm(forms.Form):
    site = forms.CharField(
        label=_("Name in the quote"),
        help_text=_("Such as its site, to tell it from the others."),
        max_length=60,
        required=False,
    )


class QuoteTermsForm(ActionForm):
    edits = True

    title = _title_field()
    terms = forms.TypedMultipleChoiceField(
        label=_("Terms side by side, in months"),
        choices=[(months, months) for months in TERMS],
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked, each service has the term that its form names."),
    )
    percent_off = PercentField(
        label=_("Percent off every line"),
        required=False,
        help_text=_("On top of the prices that are agreed with this customer."),
    )
    free_months = _months_field(_("Free months"))
    ramp_months = _months_field(_("Then months at a reduced price"))
    ramp_percent = PercentField(label=_("Percent off in those months"), required=False)
    second_ramp_months = _months_field(_("Then further months"))
    second_ramp_percent = PercentField(label=_("Percent off in the further months"), required=False)
    valid_until = forms.DateField(label=_("Valid until"))
    message = LongTextField(label=_("Message to the customer"), required=False)
    prefilled = ("title", "valid_until")

    def prepare(self) -> None:
        for name in ("title", "terms", "percent_off", "valid_until", "message"):
            self.fields[name].initial = getattr(self.subject, name)
        steps = list(self.subject.ramp)
        if steps and steps[0].percent_off == _FREE:
            self.fields["free_months"].initial = steps.pop(0).months
        for name, step in zip(_STEPS, steps, strict=False):
            self.fields[f"{name}_months"].initial = step.months
            self.fields[f"{name}_percent"].initial = step.percent_off

    def clean(self) -> dict[str, Any]:
        answers = self.cleaned_data
        steps = [(answers.pop("free_months", None), _FREE)]
        for name in _STEPS:
            months, percent = (
                answers.pop(f"{name}_{part}", None) for part in ("months", "percent")
            )
            if bool(months) != bool(percent):
                missing = f"{name}_percent" if months else f"{name}_months"
                self.add_error(missing, _("This field is required."))
            steps.append((months, percent))
        ramp = [RampStep(months=n, percent_off=off) for n, off in steps if n and off]
        return answers | {"ramp": ramp}


class LinePriceForm(ActionForm):
    line = forms.ChoiceField(label=pgettext_lazy("of a price", "Line"))
    months = _term_field(label=_("Term"))
    amount = AnyAmountField(
        label=_("Amount, before VAT"),
        required=False,
        may_be_zero=True,
        help_text=_("Empty for its usual price."),
    )
    linkable = ("line", "months")

    def prepare(self) -> None:
        fields: Any = self.fields
        fields["line"].choices = [
            (key, str(name)) for key, name in line_names(self.subject).items()
        ]
        fields["months"].choices = [("", _("All terms")), *((n, n) for n in self.subject.terms)]


class ExtraLineForm(ActionForm):
    service = forms.TypedChoiceField(label=_("Service"), coerce=int)
    description = forms.CharField(label=_("Text on the invoice"), max_length=200)
    amount = AnyAmountField(label=_("Amount, before VAT"))
    linkable = ("service",)

    def prepare(self) -> None:
        field: Any = self.fields["service"]
        field.choices = [each for each in part_names(self.subject).items() if ":" not in each[0]]


class TakeOutForm(ActionForm):
    part = forms.ChoiceField(label=_("Service or extra line"))
    linkable = ("part",)

    def prepare(self) -> None:
        field: Any = self.fields["part"]
        field.choices = list(part_names(self.subject).items())


class SendBackForm(ActionForm):
    reason = LongTextField(label=_("Reason"), help_text=_("Only staff read this."))


class LostForm(ActionForm):
    lost_for = forms.ChoiceField(
        label=_("Reason"), choices=SalesQuote.Loss.choices, widget=forms.RadioSelect
    )
    remark = LongTextField(label=_("Remarks"), required=False)


class DeclineQuoteForm(LostForm):
    def prepare(self) -> None:
        field: Any = self.fields["lost_for"]
        field.choices = [each for each in field.choices if each[0] != SalesQuote.Loss.NO_ANSWER]


class AcceptQuoteForm(ActionForm):
    months = _term_field(label=_("Term"), widget=forms.RadioSelect)
    customer_reference = forms.CharField(
        label=_("Your reference"),
        help_text=_("Printed on the order form and on every invoice."),
        max_length=60,
        required=False,
    )
    revision = forms.IntegerField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The revision that you saw. If there is a later one, nothing is accepted."),
    )
    linkable = ("months",)

    def prepare(self) -> None:
        quote, field = self.subject, self.fields["months"]
        options = quote.last_sent.options
        self.fields["revision"].initial = quote.times_sent
        wording = _("%(term)s · %(one_off)s once and %(monthly)s a month")
        choices = [
            (
                option.months or "",
                wording
                % {
                    "term": option.label,
                    "one_off": formatting.money(option.one_off, quote.currency),
                    "monthly": formatting.money(option.monthly, quote.currency),
                },
            )
            for option in options
        ]
        assert isinstance(field, forms.ChoiceField)
        field.choices, field.required = choices, len(options) > 1
        field.initial = choices[0][0] if len(options) == 1 else None
