"""The lines of a long invoice are named by their numbers, since no menu could list them all."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.billing.models import Document

MOST_LINES_LISTED = 200
_RANGE = re.compile("([0-9]{1,9})-([0-9]{1,9})")


class LineRangesInput(forms.TextInput):
    """Reads "3, 7-9" as the lines 3, 7, 8 and 9."""

    def __init__(self, last_line: int) -> None:
        super().__init__({"placeholder": "3, 7-9"})
        self.last_line = last_line

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        sent = forms.SelectMultiple().value_from_datadict(data, files, name) or []
        text = " ".join(" ".join(map(str, sent)).split())
        spans, others = [], []
        for part in re.findall("[^,; ]+", re.sub(" ?[-\N{EN DASH}] ?", "-", text)):
            if (ends := _RANGE.fullmatch(part)) and int(ends[1]) <= int(ends[2]) <= self.last_line:
                spans.append((int(ends[1]), int(ends[2])))
            else:
                others.append(part)
        lines: list[int] = []
        for first, last in sorted(spans):
            lines += range(max(first, lines[-1] + 1) if lines else first, last + 1)
        return [*map(str, lines), *others]

    def format_value(self, value: Any) -> str:
        """Neighbours are joined into ranges again."""
        runs: list[list[str]] = []
        for each in map(str, value or ()):
            if runs and runs[-1][-1].isdecimal() and each == str(int(runs[-1][-1][:9]) + 1):
                runs[-1][1:] = [each]
            else:
                runs.append([each])
        return ", ".join("-".join(run) for run in runs)


def ask_by_number(field: Any, widget: forms.Widget, document: Document) -> None:
    field.widget = widget
    field.help_text = _("Each line’s number is on the invoice’s page and in its Excel file.")
    field.valid_value = lambda value: (
        re.fullmatch("[0-9]{1,9}", str(value)) and 1 <= int(value) <= document.line_count
    )
