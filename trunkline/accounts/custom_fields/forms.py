"""Custom fields as the fields of a form, and their values as they are stored."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.models import CustomField
from trunkline.core.errors import InvalidFields
from trunkline.core.schemas import YEARS

GROUP = "custom_fields"
_Kind = CustomField.Kind


class _YesOrNo(forms.NullBooleanField):
    def __init__(self, **options: Any) -> None:
        menu = forms.Select(choices=[("", "—"), ("true", _("yes")), ("false", _("no"))])
        super().__init__(widget=menu, **options)

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value

    def to_python(self, value: Any) -> Any:
        answer = super().to_python(value)
        if answer is None and value not in self.empty_values:
            raise forms.ValidationError(_("Give true or false."))
        return answer

    def validate(self, value: object) -> None:
        forms.Field.validate(self, value)


def _plausible(day: date) -> None:
    if day.year not in YEARS:
        raise forms.ValidationError(_("Check the year."))


def form_field(field: CustomField, stored: object = None, *, required: bool = False) -> forms.Field:
    """A choice that has left the list stays valid where it is stored."""
    options: dict[str, Any] = {"label": field.label, "required": required}
    match field.kind:
        case _Kind.NUMBER:
            return forms.DecimalField(max_digits=18, decimal_places=6, **options)
        case _Kind.DATE:
            return forms.DateField(validators=[_plausible], **options)
        case _Kind.FLAG:
            return _YesOrNo(**options)
        case _Kind.CHOICE:
            choices = dict.fromkeys([*field.options, *([str(stored)] if stored else [])])
            return forms.ChoiceField(choices=[("", "—"), *((c, c) for c in choices)], **options)
    return forms.CharField(max_length=200, **options)


def as_stored(value: object) -> str | bool | None:
    if isinstance(value, bool):
        return value
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value or "") or None


def with_values(stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """None takes a value away."""
    return {key: value for key, value in {**stored, **given}.items() if value is not None}


def require_filled(fields: Iterable[CustomField], values: Mapping[str, Any]) -> None:
    missing = [each for each in fields if each.is_required and values.get(each.key) is None]
    if missing:
        message = _("“%(label)s” is needed at delivery.")
        raise InvalidFields({f"{GROUP}.{e.key}": message % {"label": e.label} for e in missing})


class WithCustomFields(forms.BaseForm):
    """A form with the carrier's own fields. Its `custom_fields` are then their values, by key."""

    groups: Mapping[str, Any] = {GROUP: _("The values of the carrier's own fields, by key.")}

    def add_custom_fields(
        self, fields: Iterable[CustomField], record: Any = None, *, at_delivery: bool = False
    ) -> None:
        for each in fields:
            value = each.value_in(record) if record else None
            field = form_field(each, value, required=at_delivery and each.is_required)
            field.initial = value
            self.fields[f"{GROUP}.{each.key}"] = field

    def clean(self) -> dict[str, Any] | None:
        names = [name for name in self.cleaned_data if name.startswith(f"{GROUP}.")]
        values = {name.partition(".")[2]: as_stored(self.cleaned_data.pop(name)) for name in names}
        self.cleaned_data[GROUP] = values
        return super().clean()
