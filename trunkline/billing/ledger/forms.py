from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.billing.forms import SellerForm
from trunkline.core import clock
from trunkline.core.periods import DAY, Span


class DaysForm(forms.Form):
    first_day = forms.DateField(label=_("From"), required=False)
    last_day = forms.DateField(label=_("To"), required=False)

    def clean(self) -> dict[str, object]:
        first, last = map(self.cleaned_data.get, ("first_day", "last_day"))
        for name, day in {"first_day": first, "last_day": last}.items():
            if day and not 1990 <= day.year <= 2999:
                self.add_error(name, _("Check the year."))
        if first and last and last < first and not self.errors:
            self.add_error("last_day", _("This is before the first day."))
        return self.cleaned_data


class StatementForm(DaysForm):
    export = forms.ChoiceField(
        choices={"xlsx": "xlsx", "csv": "csv", "pdf": "pdf"},
        required=False,
        widget=forms.HiddenInput,
    )


class JournalForm(SellerForm, DaysForm):
    first_day = forms.DateField(label=_("From"))
    last_day = forms.DateField(label=_("To"))
    export = forms.ChoiceField(
        label=_("Format"), choices={"xlsx": _("Excel"), "csv": _("CSV")}, initial="xlsx"
    )
    field_order = ["provider"]
    prefilled = ("provider", "first_day", "last_day")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        month = Span.period_of(clock.now().date().replace(day=1) - DAY)
        self.initial.update(first_day=month.first, last_day=month.last)
