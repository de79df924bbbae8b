from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, Provider, User
from trunkline.imports.importers import Importer
from trunkline.imports.models import Import
from trunkline.spreadsheets.conventions import ANSWERS, QUESTIONS, convention_fields
from trunkline.spreadsheets.tables import MAX_MEGABYTES

_CONVENTIONS = convention_fields()


class ImportForm(forms.Form):
    """The form that uploads a spreadsheet.

    It asks whose file it is only where there is a choice.
    """

    prefilled = ("provider", "agreement")

    provider = forms.ModelChoiceField(Provider.objects.none(), label=_("Provider"))
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Contract"))
    file = forms.FileField(
        label=_("File"),
        help_text=format_lazy(_("xlsx, ods or CSV, up to {limit} MB."), limit=MAX_MEGABYTES),
    )

    def __init__(self, *args: Any, user: User, importer: Importer, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        agreements = Agreement.visible_to(user).filter(offer_key=importer.offer_key)
        self._offer("provider", Provider.visible_to(user) if importer.needs_provider else None)
        self._offer("agreement", agreements if importer.offer_key else None)

    def _offer(self, name: str, choices: Any) -> None:
        field: Any = self.fields[name]
        if choices is None:
            del self.fields[name]
            return
        if len(choices) == 1:
            field.initial, field.widget = choices[0].pk, forms.HiddenInput()
        field.queryset = choices
        if name == "agreement":
            field.queryset = choices.select_related("customer")
            field.label_from_instance = lambda each: f"{each} · {each.customer}"


class ImportRequestForm(ImportForm):
    """An upload through the API. A program may answer beforehand what a page would ask."""

    decimal_mark = _CONVENTIONS["decimal_mark"]
    date_order = _CONVENTIONS["date_order"]
    skips_preview = forms.BooleanField(
        label=_("Import at once, without waiting to be confirmed"), required=False
    )


class ImportAnswerForm(forms.Form):
    answer = forms.ChoiceField(
        label=_("Answer"),
        choices=[each for answers in ANSWERS.values() for each in answers.items()],
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, job: Import, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if job.question:
            field: Any = self.fields["answer"]
            field.label, field.choices = QUESTIONS[job.question], ANSWERS[job.question]
