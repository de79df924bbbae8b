"""Two people editing one thing: whoever saves second is told, and overwrites nothing unseen.

A page remembers what its form showed, and a program the record's version. Either is compared with
what is stored while the record is locked.
"""

import hashlib
import json
from collections.abc import Collection
from typing import Any

from django import forms
from django.db import models
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from trunkline.core.errors import Conflict

FIELD = "shown"
MOST_NAMED = 5


class Shown:
    """What a form held when it was opened. In a template, it is a hidden input.

    `stored` are unbound forms of what is stored now; `data` is what was submitted, if anything.
    """

    def __init__(self, *stored: forms.BaseForm, data: Any = None) -> None:
        self._labels, self._now = {}, {}
        for form in stored:
            for field in form.visible_fields():
                label_of = getattr(form, "full_label", None)
                self._labels[field.name] = str(label_of(field.name) if label_of else field.label)
                self._now[field.name] = _digest(field.value())[:8]
        self._then = self._parse(data.get(FIELD, "")) if data else self._now

    def __html__(self) -> SafeString:
        return format_html(
            '<input type="hidden" name="{}" value="{}">', FIELD, json.dumps(self._then)
        )

    __str__ = __html__

    def check(self, among: Collection[str] | None = None) -> None:
        """Refuse once: after the message, the user knows what they are replacing."""
        changed = [
            name
            for name in self._now | self._then
            if self._now.get(name) != self._then.get(name) and (among is None or name in among)
        ]
        if not changed:
            return
        self._then = self._now
        labels = list(dict.fromkeys(self._labels.get(name, _("Rows")) for name in changed))
        named = "; ".join(labels[:MOST_NAMED] + ["…"] * (len(labels) > MOST_NAMED))
        message = _(
            "Someone changed this after you opened it (%(fields)s), so nothing was saved."
            " Open it in another tab to see their change, or save again to replace it."
        )
        raise Conflict(message % {"fields": named})

    def _parse(self, text: str) -> dict[str, Any]:
        try:
            then = json.loads(text)
        except (ValueError, RecursionError):
            return self._now
        return then if isinstance(then, dict) else self._now


def version_of(record: models.Model) -> str:
    """It covers the record's own columns, and whatever its `further_state` returns."""
    columns: list[Any] = [each for each in record._meta.concrete_fields if each.name != "password"]
    state = [column.get_prep_value(column.value_from_object(record)) for column in columns]
    further = getattr(record, "further_state", list)
    return _digest([state, further()])[:20]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()
