"""A list's filters, which its page, its export and its endpoint share."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any, NamedTuple

import django_filters
from django import forms
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

_PHONE_NUMBER = re.compile(r"[+(]*\d[\d ()./-]*")
# The end of a number is the same with and without its country's code.
DIGITS_COMPARED = 8


class SearchFilterSet(django_filters.FilterSet):
    """A list's own filters. `q` finds each word in some field, whatever its accents and case.

    It finds a phone number in `phones_in` however either of them is spaced.
    """

    search_in: tuple[str, ...] = ()
    phones_in: tuple[str, ...] = ()

    q = django_filters.CharFilter(label=_("Search"), method="search", max_length=200)

    def search(self, queryset: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return queryset.filter(condition_for(text, self.matching, self.phones_in))

    def matching(self, word: str) -> Q:
        return Q(*(self.containing(path, word) for path in self.search_in), _connector=Q.OR)

    def containing(self, path: str, word: str) -> Q:
        return Q((f"{path}__mentions", word))


def condition_for(text: str, matching: Callable[[str], Q], phones_in: tuple[str, ...]) -> Q:
    found = Q(*map(matching, text.split()[:10]))
    digits = re.sub("[^0-9]", "", text)[-DIGITS_COMPARED:]
    if len(digits) == DIGITS_COMPARED and _PHONE_NUMBER.fullmatch(text):
        for path in phones_in:
            found |= Q((f"{path}__has_number", digits))
    return found


def status_filter(choices: Any, group: tuple[str, StrOrPromise, Collection[str]]) -> Any:
    """By one status, or by a `group` of several: its value in the URL, its label, and those."""
    value, label, statuses = group

    def narrow(rows: QuerySet[Any], name: str, chosen: str) -> QuerySet[Any]:
        return rows.filter(status__in=statuses if chosen == value else [chosen])

    return django_filters.ChoiceFilter(
        label=_("Status"),
        choices=[(value, label), *choices],
        empty_label=_("Any status"),
        method=narrow,
    )


class StandardFilter(NamedTuple):
    """A filter that a list has because of what its rows are, such as one by customer."""

    field: forms.Field
    narrow: Callable[[QuerySet[Any], Any], QuerySet[Any]]

    @classmethod
    def by(cls, lookup: str, field: forms.Field) -> "StandardFilter":
        return cls(field, lambda rows, value: rows.filter(**{lookup: value}))


class ShownValue(NamedTuple):
    """Where a column or an API field has its value, as a queryset would name it."""

    path: str
    label: StrOrPromise


@cache
def values_shown_by(serializer_class: Any) -> dict[str, ShownValue]:
    fields = serializer_class().fields.items()
    return {name: ShownValue(each.source.replace(".", "__"), name) for name, each in fields}


class FilteredList(NamedTuple):
    """What standard filters are made for. The API's schema is for no `user` in particular."""

    model: type[Model]
    shown: Mapping[str, ShownValue]
    user: Any = None


# Each gives the filters that it has for a list, by their names in the URL.
STANDARD_FILTERS: list[Callable[[FilteredList], Mapping[str, StandardFilter]]] = []


def standard_filters(listed: FilteredList) -> dict[str, StandardFilter]:
    return {name: each for give in STANDARD_FILTERS for name, each in give(listed).items()}


def field_at(model: Any, path: str) -> Any:
    """The column at the end of a path of single relations. None if there is none."""
    field = None
    for name in path.split("__"):
        try:
            field = model and model._meta.get_field(name)
        except FieldDoesNotExist:
            return None
        if not field or field.one_to_many or field.many_to_many:
            return None
        model = field.related_model
    return field
