"""The filters and columns that any list has, if its rows have a customer, an offer and so on."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import django_tables2 as tables
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q, QuerySet
from django.utils.choices import CallableChoiceIterator
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.local_days import compared_with_start_of
from trunkline.accounts.models import Customer, Provider, UnderAgreement, User
from trunkline.accounts.queries import offers_of, people_of
from trunkline.core.calendars import start_of
from trunkline.core.fields import MoneyField
from trunkline.core.periods import DAY
from trunkline.web.filters import STANDARD_FILTERS, FilteredList, StandardFilter, field_at
from trunkline.web.forms import LongSelect
from trunkline.web.tables import STANDARD_COLUMNS

_CUSTOMER_PATHS = ("customer", "payer", "account__payer", "document__account__payer")
_ENDS = {"from": ("gte", _("{column}, from")), "to": ("lte", _("{column}, up to"))}


def first_path(model: Any, *paths: str) -> str | None:
    return next((path for path in paths if field_at(model, path)), None)


def day_field(**options: Any) -> forms.DateField:
    limits = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2999, 12, 31))]
    return forms.DateField(required=False, validators=limits, **options)


def customer_field(user: User | None) -> forms.Field:
    customers = Customer.visible_to(user) if user else Customer.objects.none()
    field = forms.ModelChoiceField(customers, label=_("Customer"), required=False)

    def entries() -> list[Any]:
        """Read only if the menu is shown, and without making a record of each."""
        return [("", _("Any customer")), *customers.values_list("pk", "name")]

    field.widget = LongSelect(choices=CallableChoiceIterator(entries))
    return field


def offer_field(user: User | None) -> forms.Field:
    offers = [(offer.key, offer.name) for offer in offers_of(user)] if user else []
    choices = [("", _("Any offer")), *offers]
    return forms.ChoiceField(label=_("Offer"), choices=choices, required=False)


def _by_party(listed: FilteredList) -> dict[str, StandardFilter]:
    model, _shown, user = listed
    is_staff, found = not (user and user.customer_id), {}
    if is_staff and (path := first_path(model, *_CUSTOMER_PATHS, "agreement__customer")):
        found["customer"] = StandardFilter.by(path, customer_field(user))
    if path := first_path(model, "offer_key", "agreement__offer_key"):
        found["offer"] = StandardFilter.by(path, offer_field(user))
    if is_staff and (path := first_path(model, "assignee", "prepared_by")):
        people = people_of(Provider.visible_to(user)) if user else User.objects.none()
        owner = forms.ModelChoiceField(
            people, label=_("Owner"), required=False, empty_label=_("Anyone")
        )
        found["owner"] = StandardFilter.by(path, owner)
    return found


def _ranges(listed: FilteredList) -> Iterator[tuple[str, StandardFilter]]:
    for name, (path, label) in listed.shown.items():
        column = field_at(listed.model, path)
        for end, (lookup, text) in _ENDS.items():
            worded = format_lazy(text, column=label)
            match column:
                case models.DateTimeField():
                    narrow = partial(_by_day, path, end == "to")
                    stem = name.removesuffix("_at")
                    yield f"{stem}_on_{end}", StandardFilter(day_field(label=worded), narrow)
                    continue
                case models.DateField():
                    field: forms.Field = day_field(label=worded)
                case MoneyField():
                    field = forms.DecimalField(
                        label=worded, required=False, max_digits=14, decimal_places=column.places
                    )
                case _:
                    break
            yield f"{name}_{end}", StandardFilter.by(f"{path}__{lookup}", field)


def _by_day(path: str, is_last: bool, rows: QuerySet[Any], day: date) -> QuerySet[Any]:
    lookup, day = (f"{path}__lt", day + DAY) if is_last else (f"{path}__gte", day)
    if issubclass(rows.model, UnderAgreement):
        return rows.filter(compared_with_start_of(day, lookup))
    return rows.filter(Q((lookup, start_of(day, ZoneInfo("UTC")))))


def _columns(model: Any) -> dict[str, tables.Column]:
    if not issubclass(model, UnderAgreement):
        return {}
    return {
        "offer": tables.Column(_("Offer"), "agreement__offer_key"),
        "currency": tables.Column(_("Currency"), orderable=False),
    }


STANDARD_FILTERS.extend([_by_party, lambda listed: dict(_ranges(listed))])
STANDARD_COLUMNS.append(_columns)
