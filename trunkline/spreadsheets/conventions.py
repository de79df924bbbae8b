"""What 1.257 and 03/04/2026 mean in a file: its other cells tell, or else the person who has it."""

from dataclasses import dataclass

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core.errors import InvalidInput
from trunkline.spreadsheets.dates import DAY_FIRST, MONTH_FIRST
from trunkline.spreadsheets.numbers import COMMA, POINT

ANSWERS = {
    "decimal_mark": {
        COMMA: _("A comma: 1.257,00"),
        POINT: _("A point: 1,257.00"),
    },
    "date_order": {
        DAY_FIRST: _("Day first: 03/04/2026 is in April"),
        MONTH_FIRST: _("Month first: 03/04/2026 is in March"),
    },
}
QUESTIONS = {
    "decimal_mark": _("Is the decimal mark a comma or a point?"),
    "date_order": _("Are the dates day-first or month-first?"),
}


@dataclass(frozen=True)
class Conventions:
    """How to read dates and numbers in the columns that leave it open."""

    decimal_mark: str = ""
    date_order: str = ""


class Unclear(InvalidInput):
    """A column can be read in two ways.

    Its `field` is the one of `Conventions` that would settle it.
    """

    code = "unclear"


def convention_fields() -> dict[str, forms.Field]:
    """For a form that takes a file."""
    labels: dict[str, StrOrPromise] = {"decimal_mark": _("Decimal mark"), "date_order": _("Dates")}
    return {
        name: forms.ChoiceField(
            label=labels[name], choices={"": _("As the file shows"), **answers}, required=False
        )
        for name, answers in ANSWERS.items()
    }
