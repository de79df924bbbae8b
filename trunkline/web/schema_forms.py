"""A Django form made from a Schema. Nested fields are named by their path: ends.0.address."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from typing import Any, get_args, get_origin

from django import forms
from django.db.models import Choices
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from pydantic.fields import FieldInfo

from trunkline.core.schemas import Label, Schema, bare_type, label_of
from trunkline.web.forms import LocalDateTimeField, RowNumberField, WordsField

MAX_ROWS = 100

Options = Sequence[tuple[Any, StrOrPromise]]


@dataclass
class FormSection:
    """A titled group of a form's fields. `list_path` is set on a row of a list that can grow."""

    title: StrOrPromise
    list_path: str = ""
    fields: list[forms.BoundField] = field(default_factory=list)


class SchemaForm(forms.Form):
    """The form that a `Schema` gives.

    `values` are earlier answers to start from; `options` turns fields into menus.

    In the paths of `options`, a * stands for any row.
    """

    most_rows = MAX_ROWS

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
        self._open_lists: list[str] = []
        self.details: list[str] = []
        self._options = options or {}
        self._titles: dict[str, StrOrPromise] = {}
        self._add_schema(schema, prefix="", title="")

    @property
    def sections(self) -> list[FormSection]:
        sections: list[FormSection] = []
        for name, title in self._titles.items():
            if not sections or sections[-1].title != title:
                within = (path for path in self._open_lists if name.startswith(f"{path}."))
                sections.append(FormSection(title, next(within, "")))
            sections[-1].fields.append(self[name])
        return sections

    def values(self, *, leave_out: Sequence[str] = ()) -> dict[str, Any]:
        """What was typed, nested as the schema is, without blanks. It may be incomplete."""
        self.is_valid()
        typed = {
            path: value
            for path, value in self.cleaned_data.items()
            if path not in leave_out and (_is_filled(value) or self._is_a_no(path, value))
        }
        return self.nested(typed)

    def nested(self, by_path: Mapping[str, object]) -> dict[str, Any]:
        """The reverse of `flatten`. It leaves out the paths that the form does not have."""
        return self._nest(self.schema, "", by_path)

    def _is_a_no(self, path: str, value: object) -> bool:
        """A box that is not ticked says nothing, but a “no” from a menu does."""
        return value is False and isinstance(self.fields[path], forms.ChoiceField)

    def leave_out(self, paths: Iterable[str]) -> None:
        for path in paths:
            del self.fields[path], self._titles[path]

    def paths_like(self, patterns: Collection[str]) -> list[str]:
        return [path for path in self.fields if path in patterns or _any_row(path) in patterns]

    def menu(self, path: str) -> list[tuple[str, str]]:
        choices: Any = self.fields[path]
        return [(str(value), str(label)) for value, label in choices.choices]

    def full_label(self, path: str) -> str:
        """Names a field where its section's title is not in sight."""
        if path not in self.fields:
            return ""
        parts = (self._titles.get(path), self[path].label)
        return ", ".join(str(part) for part in parts if part)

    def _nest(
        self, schema: type[Schema], prefix: str, typed: Mapping[str, object]
    ) -> dict[str, object]:
        values: dict[str, Any] = {}
        for name, info in _fields_of(schema):
            path, inner = prefix + name, _inner_schema(info)
            if inner is None:
                values |= {name: typed[path]} if path in typed else {}
            elif get_origin(info.annotation) is list:
                count = len(label_of(info).rows) or _rows_used(typed, path)
                values[name] = [self._nest(inner, f"{path}.{row}.", typed) for row in range(count)]
            else:
                values[name] = self._nest(inner, f"{path}.", typed)
        return values

    def _add_schema(self, schema: type[Schema], prefix: str, title: StrOrPromise) -> None:
        for name, info in _fields_of(schema):
            path, label, inner = prefix + name, label_of(info), _inner_schema(info)
            if inner is None:
                self._add_field(path, info, title or label.section)
            elif get_origin(info.annotation) is list:
                for row, row_title in enumerate(self._row_titles(path, label)):
                    self._add_schema(
                        inner, f"{path}.{row}.", f"{title} · {row_title}" if title else row_title
                    )
            else:
                self._add_schema(inner, f"{path}.", label.text)

    def _row_titles(self, path: str, label: Label) -> Sequence[StrOrPromise]:
        """A list of no fixed length gets the rows that are in use, and one to spare."""
        if label.rows:
            return label.rows
        self._open_lists.append(path)
        count = min(
            max(_rows_used(self.data or self.initial, path) + 1, label.rows_shown), MAX_ROWS
        )
        return [f"{label.text} {number}" for number in range(1, count + 1)]

    def _add_field(self, path: str, info: FieldInfo, title: StrOrPromise) -> None:
        label = label_of(info)
        default = None if info.is_required() or info.default_factory else info.default
        kind = list if get_origin(info.annotation) is list else bare_type(info.annotation)
        options = self._options.get(path, self._options.get(_any_row(path)))
        if options is None and label.choices:
            options = [*([("", _("Choose…"))] if default is None else []), *label.choices]
        form_field = RowNumberField() if label.is_row_number else _field_for(kind, default, options)
        form_field.label, form_field.help_text = label.text, label.help
        if label.is_long:
            form_field.widget = forms.Textarea({"rows": 3})
        # The schema decides what is required, since a draft may leave anything out.
        form_field.required = False
        form_field.initial = default.value if isinstance(default, Enum) else default
        if info.is_required() or label.needed:
            form_field.widget.attrs["aria-required"] = "true"
        self.fields[path] = form_field
        self._titles[path] = title
        if label.detail:
            self.details.append(path)


def flatten(values: Mapping[str, object], prefix: str = "") -> dict[str, object]:
    flat: dict[str, Any] = {}
    for name, value in values.items():
        if isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
            value = dict(enumerate(value))
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat


def _fields_of(schema: type[Schema]) -> list[tuple[str, FieldInfo]]:
    """The fields that every rule or product shares come last: they matter least."""
    fields = sorted(schema.model_fields.items(), key=lambda field: label_of(field[1]).is_last)
    return [(info.alias or name, info) for name, info in fields]


def _inner_schema(info: FieldInfo) -> type[Schema] | None:
    is_list = get_origin(info.annotation) is list
    kind = bare_type(get_args(info.annotation)[0] if is_list else info.annotation)
    return kind if issubclass(kind, Schema) else None


def _any_row(path: str) -> str:
    return re.sub(r"\.[0-9]+\.", ".*.", path)


def _is_filled(value: object) -> bool:
    return value not in (None, "", []) and value is not False


def _rows_used(data: Mapping[str, object], path: str) -> int:
    rows = (
        re.match(rf"{re.escape(path)}\.([0-9]{{1,3}})\.", name)
        for name in data
        if _is_filled(data[name])
    )
    return max((int(row[1]) + 1 for row in rows if row), default=0)


def _field_for(kind: type, default: object, options: Options | None) -> forms.Field:
    if options is None and issubclass(kind, Choices):
        options = kind.choices if default is not None else [("", _("Choose…")), *kind.choices]
    if options is not None and kind is list:
        return forms.MultipleChoiceField(choices=options, widget=forms.CheckboxSelectMultiple)
    if options is not None and kind is bool:
        return forms.TypedChoiceField(choices=options, coerce=lambda chosen: chosen == "True")
    if options is not None:
        return forms.TypedChoiceField(choices=options, coerce=int if issubclass(kind, int) else str)
    fields: dict[type, type[forms.Field]] = {
        bool: forms.BooleanField,
        int: forms.IntegerField,
        Decimal: forms.DecimalField,
        date: forms.DateField,
        datetime: LocalDateTimeField,
        str: forms.CharField,
        list: WordsField,
    }
    return fields[kind]()
