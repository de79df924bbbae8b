"""Request bodies. They are held to what the schema says, so that the schema can be trusted."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from decimal import Decimal
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.schemas import Schema
from trunkline.web.plain_text import fault_of

DECIMAL = r"^-?[0-9]+(\.[0-9]+)?$"


class SchemaField(serializers.DictField):
    """An object that fits one of `schemas`, which its operation checks. A draft may have gaps."""

    def __init__(self, *schemas: type[Schema], is_draft: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.schemas, self.is_draft = schemas, is_draft


_read_apart = ContextVar[Collection[str]]("read_apart", default=())


@contextmanager
def taken_apart(request: Request, names: Collection[str]) -> Iterator[Any]:
    """These fields of the body, for the caller to check. Meanwhile `valid_body` passes them by."""
    body: Any = request.data
    part = copy(body) if isinstance(body, dict) else {}
    for name in [name for name in part if name not in names]:
        del part[name]
    token = _read_apart.set(names)
    try:
        yield part
    finally:
        _read_apart.reset(token)


def valid_body(
    serializer_class: type[serializers.Serializer],
    request: Request,
    *,
    partial: bool = False,
    part: Any = None,
) -> dict[str, Any]:
    """A misspelt field is refused, not ignored. `part` stands for the whole body, if given."""
    given: Any = request.data if part is None else part
    if not isinstance(given, dict):
        raise InvalidInput(_("Give an object with named fields."))
    body = serializer_class(data=given, partial=partial)
    known = {*body.fields, *_read_apart.get()}
    problems = {name: _("There is no such field.") for name in given if name not in known}
    if not isinstance(given, QueryDict):
        for name in given.keys() & body.fields.keys():
            problems.update(_wrong_types(body.fields[name], given[name], name))
    for name, field in body.fields.items():
        if isinstance(field, serializers.CharField) and isinstance(text := given.get(name), str):
            # Its form decides whether a text may have several lines.
            longest = None if field.style.get("has_a_form") else field.max_length
            problems |= {name: fault} if (fault := fault_of(text.strip(), longest)) else {}
    if not body.is_valid():
        problems = by_path(body.errors) | problems
    if problems:
        raise InvalidFields(problems)
    return dict(body.validated_data)


def by_path(detail: Any, path: str = "") -> dict[str, str]:
    """DRF's and Django's nested messages, by dotted path."""
    if not isinstance(detail, dict):
        return {path: " ".join(map(str, detail))}
    problems: dict[str, str] = {}
    for name, inner in detail.items():
        whole = name in ("non_field_errors", "__all__")
        problems |= by_path(inner, path if whole else f"{path}.{name}".lstrip("."))
    return problems


def _wrong_types(field: Any, value: Any, path: str) -> Iterator[tuple[str, str]]:
    """DRF would take 0 for false and 7 for "7", which hides a client's mistakes."""
    match field, value:
        case serializers.ListField(), list():
            for index, entry in enumerate(value):
                yield from _wrong_types(field.child, entry, f"{path}.{index}")
        case serializers.DictField(), dict():
            for name, entry in value.items():
                yield from _wrong_types(field.child, entry, f"{path}.{name}")
        case serializers.BooleanField(), int() | str() | Decimal() if not isinstance(value, bool):
            yield path, _("Give true or false.")
        case serializers.IntegerField(), str():
            yield path, _("Give a number, without quotes.")
        case serializers.ChoiceField(), str() | int() if _is_no_choice(field, value):
            choices = ", ".join(map(repr, field.choices)).replace("'", '"')
            yield path, _("Choose one of: %(choices)s.") % {"choices": choices}
        case serializers.DecimalField(), str() if not re.match(DECIMAL, value):
            yield path, _("Write it as in %(example)s") % {"example": "1257.00"}
        case serializers.CharField(), int() | Decimal():
            yield path, _("Give a text, in quotes.")


def _is_no_choice(field: serializers.ChoiceField, value: str | int) -> bool:
    """A field whose choices can grow words its own refusal, which does not list them."""
    return bool(value) and not hasattr(field, "ask") and value not in field.choices
