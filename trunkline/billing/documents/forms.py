from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.activity.actions import ActionForm, ReasonForm
from trunkline.activity.uploads import FilesField
from trunkline.billing.documents.line_numbers import (
    MOST_LINES_LISTED,
    LineRangesInput,
    ask_by_number,
)
from trunkline.billing.models import Document
from trunkline.core import formatting
from trunkline.web.forms import AnyAmountField, LongTextField

MOST_CHECKBOXES = 25


def _line_choices(document: Document) -> list[tuple[int, str]]:
    return [
        (
            line.position,
            f"{line.position}. {line.item_reference} {line.description}, {line.period}:"
            f" {formatting.money(line.amount, document.currency)}",
        )
        for line in document.lines.filter(amount__gt=0).defer("steps", "heading")
    ]


class CreditInFullForm(ReasonForm):
    invoice_again = forms.BooleanField(
        label=_("Invoice it again with the next run"),
        required=False,
        help_text=_("For wrong master data: mend those first. Otherwise the amounts are waived."),
    )


class CreditLinesForm(ReasonForm):
    lines = forms.TypedMultipleChoiceField(label=_("Lines"), coerce=int)
    amount = AnyAmountField(
        label=_("Only this much, before VAT"),
        required=False,
        help_text=_("For a part of one line."),
    )
    field_order = ["lines", "amount"]

    def prepare(self) -> None:
        field: Any = self.fields["lines"]
        if self.subject.line_count > MOST_LINES_LISTED:
            ask_by_number(field, LineRangesInput(self.subject.line_count), self.subject)
            return
        choices = _line_choices(self.subject)
        if len(choices) <= MOST_CHECKBOXES:
            field.widget = forms.CheckboxSelectMultiple()
        else:
            field.widget.attrs["size"] = 10
        field.choices = choices


class DisputeLineForm(ActionForm):
    line = forms.TypedChoiceField(label=pgettext_lazy("of an invoice", "Line"), coerce=int)
    amount = AnyAmountField(
        label=_("Only this much, before VAT"),
        required=False,
        help_text=_("Empty for the whole line."),
    )
    reason = LongTextField(label=_("What is wrong with it?"))
    files = FilesField()  # type: ignore[assignment]

    def prepare(self) -> None:
        field: Any = self.fields["line"]
        if self.subject.line_count > MOST_LINES_LISTED:
            ask_by_number(field, forms.NumberInput({"min": 1}), self.subject)
        else:
            field.choices = [("", "—"), *_line_choices(self.subject)]


class PlatformAnswerForm(ActionForm):
    identifier = forms.CharField(label=_("Identifier, if accepted"), max_length=100, required=False)
    rejection = LongTextField(label=_("Reason, if rejected"), required=False)
    is_refusal = forms.BooleanField(
        label=_("The buyer refused it, not the platform"),
        required=False,
        help_text=_(
            "Such as a public body's EC02. The invoice then exists, and needs a credit note."
        ),
    )
