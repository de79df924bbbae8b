"""Typed input for rules and order forms. One schema gives the JSON, the form and the API docs."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from itertools import pairwise
from types import NoneType, UnionType
from typing import Annotated, Any, Self, TypeVar, Union, get_args, get_origin

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
)
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails, PydanticCustomError, to_jsonable_python

from trunkline.core import formatting
from trunkline.core.errors import InvalidFields, InvalidInput, NotOffered, Refusal
from trunkline.core.periods import Span
from trunkline.core.schema_faults import WORDING

T = TypeVar("T")

YEARS = range(1900, 2100)


@dataclass(frozen=True)
class Label:
    """How a field is put to a person.

    `rows` titles the entries of a list of fixed length; any other starts with `rows_shown`. A
    `detail` does not affect the price, so a quote can do without it; if it is also `needed`, an
    order cannot. A decimal result without a `unit` is money. What `is_row_number` counts from 0
    in data, and from 1 on a form. `choices` make it a menu, of values with their names.
    """

    text: StrOrPromise
    help: StrOrPromise = ""
    section: StrOrPromise = ""
    rows: tuple[StrOrPromise, ...] = ()
    rows_shown: int = 1
    detail: bool = False
    needed: bool = False
    unit: str = ""
    is_last: bool = False
    is_long: bool = False
    is_row_number: bool = False
    choices: tuple[tuple[object, StrOrPromise], ...] = ()


def label_of(field: FieldInfo) -> Label:
    return next(entry for entry in field.metadata if isinstance(entry, Label))


def bare_type(annotation: Any) -> type:
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return bare_type(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


class Schema(BaseModel):
    """Typed answers to a form or a request. Unknown fields are refused."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _as_people_write_it(cls, value: object, info: ValidationInfo) -> object:
        """A choice may have other letter case or spaces, and 2 may be written 2.0 or "2"."""
        kind = bare_type(cls.model_fields[info.field_name or ""].annotation)
        if not isinstance(kind, type) or not isinstance(value, str | Decimal) or kind is bool:
            return value
        text = str(value).strip()
        if issubclass(kind, int) and (whole := re.fullmatch(r"(-?[0-9]{1,18})(\.0*)?", text)):
            return int(whole[1])
        return text.lower() if issubclass(kind, Enum) and isinstance(value, str) else value

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate, or raise a Refusal that names each field at fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _refusal(error.errors()) from None

    @classmethod
    def parse_draft(cls, data: dict[str, object]) -> dict[str, object]:
        """As JSON. A draft may be incomplete, but what it holds must be well formed."""
        try:
            cls.model_validate(data)
        except ValidationError as error:
            if faults := [fault for fault in error.errors() if fault["type"] != "missing"]:
                raise _refusal(faults) from None
        return to_jsonable_python(data)

    def answers(self, prefix: str = "") -> Iterator[tuple[str, Label, Any]]:
        """Each plain value with its dotted path and label, through nested lists."""
        for name, field in type(self).model_fields.items():
            value, name = getattr(self, name), field.alias or name
            if isinstance(value, list) and all(isinstance(entry, Schema) for entry in value):
                for index, entry in enumerate(value):
                    yield from entry.answers(f"{prefix}{name}.{index}.")
            elif isinstance(value, Schema):
                yield from value.answers(f"{prefix}{name}.")
            else:
                yield prefix + name, label_of(field), value


def _refusal(faults: list[ErrorDetails]) -> Refusal:
    problems = {".".join(map(str, fault["loc"])): message_of(fault) for fault in faults}
    if all(fault["type"] == "not_offered" for fault in faults):
        field, message = next(iter(problems.items()))
        return NotOffered(message, field=field)
    return InvalidFields(problems)


def message_of(fault: ErrorDetails) -> str:
    if wording := WORDING.get(fault["type"]):
        return wording % {name: str(value) for name, value in fault.get("ctx", {}).items()}
    return fault["msg"].removeprefix("Value error, ").rstrip(".") + "."


def listed(kind: type[str] | type[int]) -> WrapValidator:
    """Marks a choice among the offer's own list: any other such value is not offered."""

    def check(value: object, validate: ValidatorFunctionWrapHandler) -> object:
        if isinstance(value, bool) or not isinstance(value, kind):
            raise ValueError(_("Give a whole number") if kind is int else _("Give a text"))
        try:
            return validate(value)
        except ValidationError as error:
            choices = error.errors()[0].get("ctx", {}).get("expected", "")
            message = _("{value} is not offered; the offer has {choices}")
            details = {"value": str(value)[:40], "choices": choices}
            raise PydanticCustomError("not_offered", message, details) from error

    return WrapValidator(check)


def _iso(kind: type[date]) -> BeforeValidator:
    def parse(value: object) -> date:
        if isinstance(value, str) and (kind is date or len(value.strip()) > len("2026-03-31")):
            with suppress(ValueError):
                value = kind.fromisoformat(value.strip())
        if not isinstance(value, kind):
            example = "2026-03-31" if kind is date else "2026-03-31T09:30:00+02:00"
            raise ValueError(_("Write it as in %(example)s") % {"example": example})
        if value.year not in YEARS:
            limits = {"first": YEARS[0], "last": YEARS[-1]}
            raise ValueError(_("The year must be from %(first)s to %(last)s") % limits)
        return value

    return BeforeValidator(parse)


def require(value: T | None, field: str) -> T:
    """For fields that are optional in general but not with these other answers."""
    if value is None:
        raise InvalidInput(_("This field is required."), field=field)
    return value


def require_order(request: Schema, *fields: str) -> None:
    """Of these dates, those that are given must not go backwards."""
    given = [(field, day) for field in fields if (day := getattr(request, field))]
    for (earlier, first), (later, second) in pairwise(given):
        if second < first:
            label = label_of(type(request).model_fields[earlier]).text
            raise InvalidInput(_("This comes before “%(label)s”.") % {"label": label}, field=later)


def checked(is_valid: Callable[[str], object], message: StrOrPromise) -> AfterValidator:
    """For an identifier, which people write with spaces, dots and any letter case."""

    def check(text: str) -> str:
        compact = re.sub(r"[\s.]", "", text).upper()
        if compact and not is_valid(compact):
            raise ValueError(str(message))
        return compact

    return AfterValidator(check)


def require_within(day: date, span: Span, field: str) -> date:
    if not span.first <= day <= span.last:
        days = {"first": formatting.day(span.first), "last": formatting.day(span.last)}
        raise InvalidInput(_("Choose a day from %(first)s to %(last)s.") % days, field=field)
    return day


def first_day_of(month: str) -> date:
    return date.fromisoformat(f"{month}-01")


def _month(text: str) -> str:
    if not re.fullmatch(r"(19|20)[0-9]{2}-(0[1-9]|1[0-2])", text):
        raise ValueError(_("Write it as in %(example)s") % {"example": "2026-03"})
    return text


Flag = StrictBool
Month = Annotated[str, AfterValidator(_month)]
Count = Annotated[int, Field(strict=True, ge=0, le=10_000)]
Amount = Annotated[Decimal, Field(ge=0, lt=10**12, decimal_places=6)]
Day = Annotated[date, _iso(date)]
Moment = Annotated[datetime, _iso(datetime)]
Text = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f]*$")]
Paragraph = Annotated[str, Field(max_length=4000, pattern=r"^[^\x00]*$")]
