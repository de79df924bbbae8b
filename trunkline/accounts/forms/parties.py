import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.accounts.offers import offer_choices
from trunkline.accounts.operations.records import open_agreement
from trunkline.accounts.queries import offers_of
from trunkline.accounts.records import RecordForm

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
    def clean_vat_number(self) -> str:
        return re.sub(r"[\s.-]", "", self.cleaned_data["vat_number"]).upper()


class ProviderForm(PartyForm):
    offers = forms.MultipleChoiceField(
        label=_("Offers on sale"),
        help_text=_("Menus and new agreements keep to these. With none ticked, all are sold."),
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
            "bank",
            "code",
            "time_zone",
            "legal_footer",
            "offers",
            "takes_applications",
        ]


class CustomerForm(PartyForm):
    class Meta:
        model = Customer
        fields = [*_PARTY_FIELDS, "kind", "status"]


class NewAgreementForm(RecordForm):
    class Meta:
        model = Agreement
        fields = ["provider", "customer", "offer_key", "reference", "starts_on", "vat_treatment"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["offer_key"]
        offers = [(offer.key, offer.name) for offer in offers_of(self.user)]
        field.choices = offers if len(offers) == 1 else [("", _("Choose…")), *offers]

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
            "cig",
            "cup",
            "usage_invoiced_apart",
            "credits_without_claim",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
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
