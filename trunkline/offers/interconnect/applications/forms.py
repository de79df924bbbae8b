from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.operations.registering import providers_taking_applications
from trunkline.activity.actions import ActionForm
from trunkline.activity.uploads import FilesField
from trunkline.catalog.queries import tariff_today
from trunkline.core.errors import Refusal
from trunkline.core.schemas import label_of
from trunkline.offers.interconnect.applications.applicant_operations import DOCUMENTS
from trunkline.offers.interconnect.choices import ESTIMATES_OF, Boundary, Estimate, Mode
from trunkline.offers.interconnect.rules.quote import Size
from trunkline.offers.interconnect.schemas import AgreementTerms, Lpss, ProposedTerms, Wniosek
from trunkline.web.forms import AmountField, LongTextField, show_only_for, show_refusal


class StartForm(forms.Form):
    provider = forms.ModelChoiceField(
        providers_taking_applications(), label=_("Provider"), empty_label=None
    )
    prefilled = ("provider",)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["provider"].initial = providers_taking_applications().first()


class DocumentsForm(ActionForm):
    uke_entry = forms.FileField(label=DOCUMENTS["uke_entry"], required=False)
    register_extract = forms.FileField(label=DOCUMENTS["register_extract"], required=False)
    power_of_attorney = forms.FileField(
        label=DOCUMENTS["power_of_attorney"],
        help_text=_("Only if a signatory is not in the register."),
        required=False,
    )


def _count(name: str) -> forms.IntegerField:
    return forms.IntegerField(
        label=label_of(Size.model_fields[name]).text, min_value=0, max_value=10_000
    )


def _measure(name: str) -> forms.DecimalField:
    label = label_of(Lpss.model_fields[name]).text
    return forms.DecimalField(
        label=label, min_value=0, max_value=10_000, max_digits=8, decimal_places=3, required=False
    )


def _estimate(item: Estimate) -> AmountField:
    return AmountField(label=format_lazy("{}: {}", _("Cost estimate"), item.label), required=False)


class TermsForm(ActionForm):
    mode = forms.ChoiceField(label=_("Mode"), choices=Mode.choices, widget=forms.RadioSelect)
    links = _count("links")
    trunk_groups = _count("trunk_groups")
    voice_circuits = _count("voice_circuits")
    signalling_links = _count("signalling_links")
    node = forms.CharField(label=_("The operator's node"), max_length=200, required=False)
    numbering_zone = forms.IntegerField(
        label=_("Its numbering zone"), min_value=10, max_value=99, required=False
    )
    distance_km = _measure("distance_km")
    area_m2 = _measure("area_m2")
    power_kw = _measure("power_kw")
    equipment = forms.CharField(
        label=_("Colocated equipment"),
        help_text=_("Its maker, type and dimensions, and whose cabinet it goes in (§3.8)."),
        max_length=200,
        required=False,
    )
    manhole = _estimate(Estimate.MANHOLE)
    civil_works = _estimate(Estimate.CIVIL_WORKS)
    fibre_cabling = _estimate(Estimate.FIBRE_CABLING)
    room = _estimate(Estimate.ROOM)
    rack_space = _estimate(Estimate.RACK_SPACE)
    sdh = _estimate(Estimate.SDH)
    electrical_cabling = _estimate(Estimate.ELECTRICAL_CABLING)
    boundary = forms.ChoiceField(
        label=_("A call that crosses into another period"), choices=Boundary.choices
    )
    notice_months = forms.IntegerField(label=_("Months of notice"), min_value=0, max_value=36)
    security = AmountField(
        label=_("Security (§8.7)"), help_text=_("Leave empty to ask for none."), required=False
    )
    prefilled = ("mode", *Size.model_fields, "boundary", "notice_months")

    ONLY_FOR = {
        **{name: [Mode.DEDICATED.value] for name in ("numbering_zone", "distance_km")},
        **{name: [Mode.COLOCATION.value] for name in ("area_m2", "power_kw", "equipment")},
        **{
            item.value: [mode for mode, items in ESTIMATES_OF.items() if item in items]
            for item in Estimate
        },
    }

    def prepare(self) -> None:
        for name, modes in self.ONLY_FOR.items():
            show_only_for(self.fields[name], "mode", modes)
        application = self.subject
        self.initial = (
            self._as_proposed(application.proposed)
            if application.terms
            else self._as_requested(application.wniosek)
        )

    def clean(self) -> dict[str, object]:
        if self.errors:
            return {}
        mode = self.cleaned_data["mode"]
        given = {
            name: value
            for name, value in self.cleaned_data.items()
            if mode in self.ONLY_FOR.get(name, [mode])
        }
        estimates = [{"item": item, "amount": given[item]} for item in Estimate if given.get(item)]
        try:
            lpss = Lpss.parse(
                {name: given[name] for name in Lpss.model_fields if name in given}
                | {"estimates": estimates}
            )
        except Refusal as refusal:
            show_refusal(self, refusal)
            return {}
        agreement = AgreementTerms(boundary=given["boundary"], notice_months=given["notice_months"])
        terms = ProposedTerms(lpss=lpss, agreement=agreement, security=given["security"])
        return {"terms": terms, "numbering_zone": given.get("numbering_zone")}

    def _as_proposed(self, terms: ProposedTerms) -> dict[str, Any]:
        estimates = {each.item.value: each.amount for each in terms.lpss.estimates}
        known = terms.lpss.model_dump(mode="json") | terms.agreement.model_dump(mode="json")
        zone = (
            tariff_today(self.subject.agreement).limit("numbering_zone")
            if terms.lpss.mode is Mode.DEDICATED
            else None
        )
        return known | estimates | {"security": terms.security, "numbering_zone": zone}

    def _as_requested(self, wniosek: Wniosek) -> dict[str, Any]:
        # One channel of each link is left for signalling.
        circuits = (wniosek.links or 0) * (
            tariff_today(self.subject.agreement).limit("channels") - 1
        )
        size = {
            "links": wniosek.links,
            "trunk_groups": 1,
            "voice_circuits": circuits,
            "signalling_links": 1,
        }
        return size | AgreementTerms().model_dump(mode="json") | {"mode": wniosek.mode}


class MeetingForm(ActionForm):
    day = forms.DateField(label=_("Held on"))
    notes = LongTextField(label=_("Notes"), help_text=_("The other side reads this."))
    files = FilesField(label=_("Drafts"))  # type: ignore[assignment]
    prefilled = ("day",)

    def prepare(self) -> None:
        self.fields["day"].initial = self.subject.agreement.today


class SigningForm(ActionForm):
    contract_number = forms.CharField(label=_("Contract number"), max_length=40)
    signed_on = forms.DateField(label=_("Signed on"))
    files = FilesField(label=_("The signed agreement"))  # type: ignore[assignment]
    prefilled = ("signed_on",)

    def prepare(self) -> None:
        self.fields["signed_on"].initial = self.subject.agreement.today
