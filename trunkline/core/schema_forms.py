"""A Django form made from a Schema. Nested fields are named by their path: ends.0.address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from django import forms
from django.db.models import Choices
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from pydantic.fields import FieldInfo

from trunkline.core.forms import LocalDateTimeField
from trunkline.core.schemas import Schema, label_of

MAX_ROWS = 50

Options = Sequence[tuple[Any, StrOrPromise]]


@dataclass
class Section:
    title: StrOrPromise
    fields: list[forms.BoundField] = field(default_factory=list)


class SchemaForm(forms.Form):
    """`values` are earlier answers to start from; `options` turns text fields into menus."""

    def __init__(
        self,
        schema: type[Schema],
        data: Mapping[str, Any] | None = None,
        *,
        values: Mapping[str, Any] | None = None,
        options: Mapping[str, Options] | None = None,
    ) -> None:
        super().__init__(data, initial=flatten(values or {}), use_required_attribute=False)
        self.schema = schema
        self.has_open_list = False
        self._options = options or {}
        self._titles: dict[str, StrOrPromise] = {}
        # What a schema inherits is common to many, and matters least to the person asked.
        own_first = sorted(schema.model_fields, key=lambda name: name not in schema.__annotations__)
        for name in own_first:
            info = schema.model_fields[name]
            if get_origin(info.annotation) is list:
                self._add_rows(name, info)
            else:
                self._add_field(info.alias or name, info, label_of(info).section)

    @property
    def sections(self) -> list[Section]:
        sections: list[Section] = []
        for name, title in self._titles.items():
            if not sections or sections[-1].title != title:
                sections.append(Section(title))
            sections[-1].fields.append(self[name])
        return sections

    def values(self, *, leave_out: Sequence[str] = ()) -> dict[str, Any]:
        """What was typed, nested as the schema is, without blanks. It may be incomplete."""
        self.is_valid()
        typed = {
            path: value
            for path, value in self.cleaned_data.items()
            if path not in leave_out and value not in (None, "") and value is not False
        }
        nested = {path: value for path, value in typed.items() if "." not in path}
        for name, info in self.schema.model_fields.items():
            if get_origin(info.annotation) is list:
                rows = [_row(typed, f"{name}.{index}.") for index in range(self._rows(name, info))]
                while rows and not rows[-1] and not label_of(info).rows:
                    rows.pop()
                nested[name] = rows
        return nested

    def full_label(self, path: str) -> str:
        """Names a field where its section's title is not in sight."""
        if path not in self.fields:
            return ""
        return ", ".join(str(part) for part in (self._titles[path], self[path].label) if part)

    def _rows(self, name: str, info: FieldInfo) -> int:
        if fixed := label_of(info).rows:
            return len(fixed)
        used = [
            int(parts[1])
            for path, value in (self.data or self.initial).items()
            if value
            and (parts := path.split("."))[0] == name
            and parts[1:]
            and parts[1].isdecimal()
        ]
        return min(max(used, default=0) + 2, MAX_ROWS)

    def _add_rows(self, name: str, info: FieldInfo) -> None:
        label = label_of(info)
        self.has_open_list |= not label.rows
        (row_schema,) = get_args(info.annotation)
        for index in range(self._rows(name, info)):
            title = label.rows[index] if label.rows else f"{label.text} {index + 1}"
            for part, part_info in row_schema.model_fields.items():
                self._add_field(f"{name}.{index}.{part_info.alias or part}", part_info, title)

    def _add_field(self, path: str, info: FieldInfo, title: StrOrPromise) -> None:
        label = label_of(info)
        default = None if info.is_required() or info.default_factory else info.default
        form_field = _field_for(_bare_type(info.annotation), default, self._options.get(path))
        form_field.label, form_field.help_text = label.text, label.help
        # The schema decides what is required, since a draft may leave anything out.
        form_field.required = False
        form_field.initial = default.value if isinstance(default, Enum) else default
        if info.is_required() or label.needed:
            form_field.widget.attrs["aria-required"] = "true"
        self.fields[path] = form_field
        self._titles[path] = title


def flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in values.items():
        if isinstance(value, list):
            value = dict(enumerate(value))
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat


def _row(typed: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    return {
        path.removeprefix(prefix): value for path, value in typed.items() if path.startswith(prefix)
    }


def _bare_type(annotation: Any) -> type:
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return _bare_type(next(part for part in get_args(annotation) if part is not NoneType))
    return annotation


def _field_for(kind: type, default: object, options: Options | None) -> forms.Field:
    if options is None and issubclass(kind, Choices):
        options = kind.choices if default is not None else [("", _("Choose…")), *kind.choices]
    if options is not None:
        return forms.TypedChoiceField(choices=options, coerce=int if issubclass(kind, int) else str)
    fields: dict[type, type[forms.Field]] = {
        bool: forms.BooleanField,
        int: forms.IntegerField,
        Decimal: forms.DecimalField,
        date: forms.DateField,
        datetime: LocalDateTimeField,
        str: forms.CharField,
    }
    return fields[kind]()
