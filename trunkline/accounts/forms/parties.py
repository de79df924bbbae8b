import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.countries import WITH_E_INVOICES, time_zone_of
from trunkline.accounts.custom_fields.forms import WithCustomFields, with_values
from trunkline.accounts.custom_fields.queries import fields_on
from trunkline.accounts.identifiers import country_choices, time_zone_choices
from trunkline.accounts.models import Agreement, Customer, Provider, VatTreatment
from trunkline.accounts.offers import OFFERS, offer_choices
from trunkline.accounts.operations.records import open_agreement
from trunkline.accounts.queries import offers_of
from trunkline.accounts.records import RecordForm
from trunkline.web.forms import LongSelect, show_only_for

_PARTY_FIELDS = [
    "name",
    "street",
    "postcode",
    "city",
    "province",
    "country",
    "vat_number",
    "registration_number",
    "e_invoice_address",
    "email",
    "language",
]


class PartyForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        country: Any = self.fields["country"]
        country.widget = LongSelect(country.widget.attrs, country.choices)
        # A field that the page hides is not sent, which would lose what it holds.
        if not self.instance.e_invoice_address:
            show_only_for(self.fields["e_invoice_address"], "country", sorted(WITH_E_INVOICES))

    def clean_vat_number(self) -> str:
        return re.sub(r"[\s.-]", "", self.cleaned_data["vat_number"]).upper()


class ProviderForm(PartyForm):
    offers = forms.MultipleChoiceField(
        label=_("Offers on sale"),
        help_text=_(
            "Menus and new agreements keep to these. With none ticked, and no offers of its own,"
            " all are sold."
        ),
        choices=offer_choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    class Meta:
        model = Provider
        fields = [
            *_PARTY_FIELDS,
            "escalation_email",
            "iban",
            "bank_account",
            "bank",
            "code",
            "time_zone",
            "legal_footer",
            "colour",
            "terms_of_sale",
            "offers",
            "sells_own_offers",
            "takes_applications",
            "shows_list_prices",
            "approval_above",
            "reminder_days",
            "issues_factur_x",
            "vat_on_debits",
            "first_sdi_serial",
            "charges_interest_from",
            "defers_revenue_from",
        ]
        widgets = {"terms_of_sale": forms.Textarea({"rows": 4})}

    prefilled = ("time_zone",)  # type: ignore[assignment]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            zone: Any = self.fields["time_zone"]
            zone.choices, zone.required = [("", _("The country's")), *zone.choices], False
            self.initial["time_zone"] = ""
        elsewhere = [code for code, _name in country_choices() if code not in WITH_E_INVOICES]
        show_only_for(self.fields["issues_factur_x"], "country", elsewhere)
        show_only_for(self.fields["vat_on_debits"], "country", ["FR"])
        show_only_for(self.fields["first_sdi_serial"], "country", ["IT"])
        is_open = self.instance.pk and not self.instance.has_chosen_offers
        if not (is_open or self.instance.takes_applications):
            applied_for = [offer.key for offer in OFFERS if offer.applications]
            show_only_for(self.fields["takes_applications"], "offers", applied_for)

    def clean_colour(self) -> str:
        return self.cleaned_data["colour"].lower()

    def clean_time_zone(self) -> str:
        country, usual = self.cleaned_data.get("country"), self.instance.time_zone
        zone = self.cleaned_data["time_zone"] or (
            time_zone_of(country, usual) if country else usual
        )
        if zone not in dict(time_zone_choices()):
            raise forms.ValidationError(_("Choose the provider's time zone."))
        return zone


class OffersOnSaleForm(RecordForm):
    """The form with which a new installation says what it sells."""

    offers = ProviderForm.base_fields["offers"]

    class Meta:
        model = Provider
        fields = ["sells_own_offers", "offers"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["offers"].help_text = _(
            "Each offer comes with its published prices. Change them under Price lists."
        )

    def clean(self) -> None:
        if not (self.errors or any(self.cleaned_data.values())):
            raise forms.ValidationError(_("Tick at least one."))


class CustomerForm(WithCustomFields, PartyForm):
    class Meta:
        model = Customer
        fields = [*_PARTY_FIELDS, "kind", "status"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.add_custom_fields(fields_on(Customer), self.instance)

    def perform(self) -> Any:
        given = self.cleaned_data["custom_fields"]
        self.instance.custom_fields = with_values(self.instance.custom_fields, given)
        return super().perform()


def _fit_to_countries(form: RecordForm, countries: set[str]) -> None:
    """Leave out what applies only to sellers elsewhere, unless the agreement has it already."""
    left_out: set[str] = {VatTreatment.NO_VAT} if countries <= WITH_E_INVOICES else set()
    if "IT" not in countries:
        left_out.add(VatTreatment.SPLIT_PAYMENT)
        for name in {"cig", "cup"} & form.fields.keys():
            if not getattr(form.instance, name):
                form.fields[name].widget = forms.HiddenInput()
    left_out.discard(form.instance.vat_treatment)
    select: Any = form.fields["vat_treatment"].widget
    select.choices = [choice for choice in select.choices if choice[0] not in left_out]


class NewAgreementForm(RecordForm):
    class Meta:
        model = Agreement
        fields = [
            "provider",
            "customer",
            "offer_key",
            "reference",
            "starts_on",
            "vat_treatment",
            "language",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["offer_key"]
        offers = [(offer.key, offer.name) for offer in offers_of(self.user)]
        field.choices = offers if len(offers) == 1 else [("", _("Choose…")), *offers]
        sellers: Any = self.fields["provider"]
        _fit_to_countries(self, {provider.country for provider in sellers.queryset})

    def perform(self) -> Agreement:
        return open_agreement(actor=self.user, record=self.instance)


class AgreementForm(RecordForm):
    """The form that edits an agreement.

    The parties and the offer are fixed: orders and invoices already rest on them.
    """

    class Meta:
        model = Agreement
        fields = [
            "reference",
            "starts_on",
            "ends_on",
            "ends_services",
            "quote_days",
            "billing_months",
            "fee_timing",
            "bills_at_once",
            "days_to_pay",
            "vat_treatment",
            "language",
            "cig",
            "cup",
            "usage_invoiced_apart",
            "credits_without_claim",
            "repricing",
            "repricing_notice_days",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.provider_id:
            _fit_to_countries(self, {self.instance.provider.country})
        if self.instance.offer_key and self.instance.offer.billing.ends_services:
            self.initial["ends_services"] = True
            self.fields["ends_services"].widget.attrs["disabled"] = True

    def clean_ends_services(self) -> bool:
        is_the_offers_rule = self.instance.offer.billing.ends_services
        return (
            self.instance.ends_services
            if is_the_offers_rule
            else self.cleaned_data["ends_services"]
        )
