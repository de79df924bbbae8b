import re
from collections.abc import Mapping
from typing import Any, cast

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.activity.actions import ActionForm
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.orders.products.registry import Orderable
from trunkline.orders.projects.models import MOST_SITES, ProjectRow
from trunkline.orders.projects.ordering import request_key
from trunkline.orders.projects.pricing import MOST_TERMS, terms_on_offer
from trunkline.orders.projects.reading import SiteReader
from trunkline.spreadsheets.conventions import Conventions, convention_fields
from trunkline.spreadsheets.tables import MAX_MEGABYTES

_LONGEST_PASTE = 1_000_000


class ProjectTermsForm(forms.Form):
    """Its names have a prefix, so that none is also one of the product's questions."""

    prefix = "list"
    terms = forms.TypedMultipleChoiceField(
        label=_("Terms to compare"),
        help_text=_("With none ticked, each site has the term that its own answers name."),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, product: Orderable, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["terms"]
        offered = terms_on_offer(product)
        field.choices = [(months, formatting.months(months)) for months in offered]
        field.initial = offered[-MOST_TERMS:]
        if not offered:
            field.widget = forms.MultipleHiddenInput()


class SiteListForm(ProjectTermsForm):
    name = forms.CharField(label=_("Name of the project"), max_length=100, required=False)
    text = forms.CharField(
        label=_("Paste the sites"),
        help_text=_(
            "One address or saved site on each line, or a spreadsheet's cells with their headers."
        ),
        max_length=_LONGEST_PASTE,
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8}),
    )
    file = forms.FileField(
        label=_("Or take it from a file"),
        help_text=format_lazy(_("xlsx, ods or CSV, up to {limit} MB."), limit=MAX_MEGABYTES),
        required=False,
    )
    decimal_mark, date_order = convention_fields().values()
    field_order = ["name", "text", "file", "terms"]


def read_sites(reader: SiteReader, given: Mapping[str, Any]) -> list[ProjectRow]:
    """From a request's `text` or its `file`."""
    text, file = given.get("text", ""), given.get("file")
    if bool(text.strip()) == bool(file):
        raise InvalidInput(_("Paste the sites or choose a file, but not both."), field="text")
    conventions = Conventions(given.get("decimal_mark", ""), given.get("date_order", ""))
    try:
        return reader.from_file(file, conventions) if file else reader.from_text(text, conventions)
    except InvalidInput as refusal:
        refusal.field = "text" if refusal.field == "file" and not file else refusal.field
        raise


class RowNotesForm(forms.Form):
    prefix = "list"
    name = forms.CharField(label=_("Name"), max_length=100, required=False)
    customer_reference = forms.CharField(label=_("Your reference"), max_length=60, required=False)


class GuessForm(forms.Form):
    """Which of the addresses that were proposed for a row is meant."""

    prefix = "list"
    guess = forms.TypedChoiceField(coerce=int)

    def __init__(self, *args: Any, row: ProjectRow, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["guess"]
        field.choices = [(number, each["label"]) for number, each in enumerate(row.guesses)]


class RowNumbersField(forms.CharField):
    """As in 1-20, 25."""

    def clean(self, value: object) -> set[int]:
        numbers = set[int]()
        for part in re.sub(r"\s*[-–]\s*", "-", super().clean(value)).replace(",", " ").split():
            span = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part)
            first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
            if not 0 < first <= last <= MOST_SITES:
                example = {"example": "1-20, 25"}
                raise forms.ValidationError(_("Write it as in %(example)s") % example)
            numbers.update(range(first, last + 1))
        return numbers


class OrderRowsForm(ActionForm):
    linkable = ("rows", "months")
    months = forms.TypedChoiceField(
        label=_("Term"), coerce=int, empty_value=None, widget=forms.RadioSelect
    )
    rows = RowNumbersField(
        label=_("Rows"),
        help_text=_("As in 1-20, 25. Leave it empty for all that are ready."),
        max_length=6 * MOST_SITES,
        required=False,
    )
    customer_reference = forms.CharField(
        label=_("Your reference"),
        help_text=_("For the rows that have none of their own. Invoices show it."),
        max_length=60,
        required=False,
    )
    prefilled = ("months",)

    def prepare(self) -> None:
        terms, field = self.subject.terms, cast(Any, self.fields["months"])
        field.choices = [(term, formatting.months(term)) for term in terms]
        if len(terms) == 1:
            field.initial, field.required = terms[0], False
            field.widget = field.widget if terms[0] else forms.HiddenInput()


class ProjectApprovalForm(ActionForm):
    shown = forms.CharField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("From the dialog. If the request has changed since, nothing is ordered."),
    )

    def prepare(self) -> None:
        self.fields["shown"].initial = request_key(self.subject)
