"""Answers under the labels of their form, for pages and documents."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.core import formatting
from trunkline.core.schemas import Schema


def rows_of(answers: Schema, *only: str) -> list[tuple[StrOrPromise, object]]:
    return [
        (label.text, _shown(value))
        for path, label, value in answers.answers()
        if path in only or not only
    ]


def _shown(value: object) -> object:
    if isinstance(value, bool):
        return _("yes") if value else ""
    if isinstance(value, date):
        return formatting.day(value)
    if isinstance(value, Decimal):
        return formatting.number(value)
    return getattr(value, "label", str(value or ""))
