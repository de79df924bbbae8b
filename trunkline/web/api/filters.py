"""The parameters of a list: its page's filters, one for each plain column, and `updated_since`."""

import re
from collections.abc import Callable, Iterator
from copy import deepcopy
from datetime import date, datetime
from functools import cache, partial
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.filters import BaseFilterBackend
from rest_framework.request import Request

from trunkline.core.errors import InvalidFields
from trunkline.core.periods import DAY
from trunkline.infrastructure.changes.queries import changed_since
from trunkline.infrastructure.changes.watching import is_watched
from trunkline.web.api.forms import api_field, choice_field
from trunkline.web.api.paging import Paging
from trunkline.web.filters import FilteredList, standard_filters, values_shown_by

Narrow = Callable[[QuerySet[Any], Any], QuerySet[Any]]


class Parameter(NamedTuple):
    """A query parameter of an API list.

    Without `narrow`, it is left to the paging or to the page's filter set.
    """

    field: serializers.Field
    narrow: Narrow | None = None


class MomentParameter(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        # An offset's plus that nobody escaped arrives as a space.
        return super().to_internal_value(re.sub(r"(:\d\d[.\d]*) (\d\d:?\d\d)$", r"\1+\2", value))


class FieldNames(serializers.CharField):
    def __init__(self, known: list[str]) -> None:
        super().__init__(help_text="Only these fields of each row, with commas between them.")
        self.known = known

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        if not set(text.split(",")) <= set(self.known):
            known = ", ".join(self.known)
            message = _("There is no such field. Use: %(known)s.") % {"known": known}
            raise serializers.ValidationError(message)
        return text


class ListFilters(BaseFilterBackend):
    """Narrows a list. It refuses a misspelt filter, which would give more than was asked for.

    django-filter's own backend accepts a misspelt or repeated parameter, and takes nearly three
    times the CPU (`./dev bench libraries`).
    """

    def filter_queryset(self, request: Request, queryset: Any, view: object) -> QuerySet[Any]:
        parameters = parameters_of(view)
        if any(name.startswith("custom_") for name in request.query_params):
            serializer_class = view.serializer_class  # type: ignore[attr-defined]
            parameters = _standard(serializer_class, request.user) | parameters
        values = _valid_values(request, parameters)
        filterset_class = getattr(view, "filterset_class", None)
        if filterset_class:
            filterset = filterset_class(values, queryset, request=request)
            if not filterset.is_valid():
                raise serializers.ValidationError(filterset.errors)
            queryset = filterset.qs
        for name, value in values.items():
            if narrow := parameters[name].narrow:
                queryset = narrow(queryset, value)
        return queryset


def parameters_of(view: Any) -> dict[str, Parameter]:
    return _parameters(view.serializer_class, getattr(view, "filterset_class", None))


def _valid_values(request: Request, parameters: dict[str, Parameter]) -> dict[str, object]:
    values, problems = {}, {}
    for name, (text, *more) in request.query_params.lists():
        if name == "format":
            continue
        if name not in parameters:
            known = ", ".join(sorted(parameters))
            problems[name] = _("There is no such parameter. Use: %(known)s.") % {"known": known}
        elif more:
            problems[name] = _("Give it only once.")
        else:
            try:
                values[name] = parameters[name].field.run_validation(text)
            except serializers.ValidationError as error:
                problems[name] = " ".join(map(str, error.detail))
    if problems:
        raise InvalidFields(problems)
    return values


@cache
def _parameters(serializer_class: Any, filterset_class: Any) -> dict[str, Parameter]:
    parameters = {}
    if is_watched(serializer_class.Meta.model):
        since = MomentParameter(help_text="Only what was added or changed at or after this time.")
        parameters["updated_since"] = Parameter(since, changed_since)
    columns = list(_columns(serializer_class))
    for name, shown, column in columns:
        parameters.update(_filters_of(name, shown, column))
    for name, page_filter in filterset_class.base_filters.items() if filterset_class else ():
        # A filter keeps the field that it makes, and this one has no user's choices.
        field = deepcopy(page_filter).field
        is_moment = isinstance(field, forms.DateTimeField)
        parameters[name] = Parameter(MomentParameter() if is_moment else api_field(field))
    sortable = {name: column.name for name, _shown, column in columns if not column.is_relation}
    return (
        _standard(serializer_class)
        | parameters
        | {
            "ordering": _ordering(sortable),
            "fields": Parameter(FieldNames(list(serializer_class().fields))),
            "totals": Parameter(
                serializers.BooleanField(help_text="Add the sums of all pages, for each currency.")
            ),
            "page": Parameter(serializers.IntegerField(min_value=1)),
            "page_size": Parameter(
                serializers.IntegerField(
                    min_value=1, max_value=Paging.max_page_size, default=Paging.page_size
                )
            ),
        }
    )


def _standard(serializer_class: Any, user: object = None) -> dict[str, Parameter]:
    listed = FilteredList(serializer_class.Meta.model, values_shown_by(serializer_class), user)
    return {
        name: Parameter(api_field(field), partial(_unless_empty, narrow))
        for name, (field, narrow) in standard_filters(listed).items()
    }


def _unless_empty(narrow: Narrow, rows: QuerySet[Any], value: object) -> QuerySet[Any]:
    if isinstance(value, date):
        value = min(max(value, date.min + 2 * DAY), date.max - 2 * DAY)
    return rows if value in (None, "") else narrow(rows, value)


def _columns(serializer_class: Any) -> Iterator[tuple[str, serializers.Field, Any]]:
    """Only what the list shows, so that no filter tells more than the list does."""
    for name, shown in serializer_class().fields.items():
        try:
            column = serializer_class.Meta.model._meta.get_field(shown.source)
        except FieldDoesNotExist:
            continue
        is_plain = not isinstance(column, models.JSONField | models.TextField)
        if column.concrete and not column.many_to_many and is_plain:
            yield name, shown, column


def _filters_of(name: str, shown: Any, column: Any) -> Iterator[tuple[str, Parameter]]:
    def by(lookup: str, field: serializers.Field) -> Parameter:
        return Parameter(
            field, lambda rows, value: rows.filter(**{f"{column.name}__{lookup}": value})
        )

    match column:
        case models.ForeignKey() if isinstance(shown, serializers.SlugRelatedField):
            yield name, by(str(shown.slug_field), serializers.CharField())
        case models.ForeignKey() if isinstance(shown, serializers.PrimaryKeyRelatedField):
            yield name, by("pk", serializers.IntegerField())
        case models.DateField():
            is_moment = isinstance(column, models.DateTimeField)
            kind = MomentParameter if is_moment else serializers.DateField
            yield f"{name}_from", by("gte", kind())
            yield f"{name}_to", by("lte", kind())
        case models.Field() if column.choices:
            yield name, by("exact", choice_field(column.choices))
        case models.BooleanField():
            yield name, by("exact", serializers.BooleanField())
        case models.CharField():
            yield name, by("exact", serializers.CharField())
        case models.IntegerField():
            yield name, by("exact", serializers.IntegerField())


def _ordering(columns: dict[str, str]) -> Parameter:
    def order(rows: QuerySet[Any], choice: str) -> QuerySet[Any]:
        column = F(columns[choice.removeprefix("-")])
        direction = column.desc if choice.startswith("-") else column.asc
        return rows.order_by(direction(nulls_last=True), "pk")

    choices = [sign + name for name in columns for sign in ("", "-")]
    return Parameter(serializers.ChoiceField(choices, help_text="A minus reverses it."), order)
