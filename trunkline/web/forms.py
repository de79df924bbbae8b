"""How every form looks, and the fields that several packages need."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from functools import partial
from html import escape
from typing import Any

from django import forms
from django.db.models.fields import BLANK_CHOICE_DASH
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from pydantic import TypeAdapter

from trunkline.core.errors import Refusal
from trunkline.core.money import CENT, MOST_DIGITS, ZERO, minor_digits, trimmed
from trunkline.core.schemas import Moment
from trunkline.web import typed_numbers
from trunkline.web.plain_text import require_plain

MAX_TEXT_LENGTH = 4000


class DecimalInput(forms.TextInput):
    """A text box for a number.

    A browser's number field would follow the browser's language, not the page's.
    """

    def __init__(self, attrs: dict[str, Any], *, is_typed: bool) -> None:
        kept = {name: value for name, value in attrs.items() if name not in ("min", "max", "step")}
        super().__init__({"inputmode": "decimal", **kept})
        self.is_typed = is_typed

    def format_value(self, value: object) -> str | None:
        if value in (None, "") or self.is_typed:
            return super().format_value(value)
        return typed_numbers.in_local_form(f"{value:f}" if isinstance(value, Decimal) else value)


class LongSelect(forms.Select):
    """A menu with hundreds of entries. Django's renders a template for each of them."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen, entries = str(value or ""), list[Any](self.choices)
        options = "".join(
            f'<option value="{escape(str(key))}"{" selected" * (str(key) == chosen)}>'
            f"{escape(str(label))}</option>"
            for key, label in entries
        )
        attributes = flatatt({"name": name, **self.attrs, **(attrs or {})})
        return format_html("<select{}>{}</select>", attributes, SafeString(options))


class StyledField(forms.BoundField):
    def __init__(self, form: forms.BaseForm, field: forms.Field, name: str) -> None:
        super().__init__(form, field, name)
        # Every field of every form passes here, so none can forget the check.
        if isinstance(field, forms.CharField) and not isinstance(field.widget, forms.PasswordInput):
            longest = None if isinstance(field.widget, forms.Textarea) else field.max_length
            field.validators = [*field.validators, partial(require_plain, max_length=longest)]

    @property
    def is_checkbox(self) -> bool:
        return isinstance(self.field.widget, forms.CheckboxInput)

    @property
    def is_needed(self) -> bool:
        return self.field.required or "aria-required" in self.field.widget.attrs

    @property
    def is_decimal(self) -> bool:
        return isinstance(self.field, forms.DecimalField) and not self.is_hidden

    @property
    def data(self) -> Any:
        typed = super().data
        if not (self.is_decimal and isinstance(typed, str)):
            return typed
        try:
            return typed_numbers.in_plain_form(typed)
        except typed_numbers.AmbiguousNumber:
            self.field.error_messages["invalid"] = _(
                "This can be read in two ways. Leave out the thousands separator."
            )
            return "NaN"

    def value(self) -> Any:
        """A decimal is shown again as it was typed."""
        is_typed = self.is_decimal and self.form.is_bound and not self.field.disabled
        return super().data if is_typed else super().value()

    def as_widget(
        self, widget: Any = None, attrs: Any = None, only_initial: bool = False
    ) -> SafeString:
        widget = widget or self.field.widget
        if self.is_decimal and isinstance(widget, forms.NumberInput):
            widget = DecimalInput(widget.attrs, is_typed=self.form.is_bound)
        elif isinstance(widget, forms.DateTimeInput):
            widget.input_type, widget.format = "datetime-local", "%Y-%m-%dT%H:%M"
        elif isinstance(widget, forms.DateInput):
            widget.input_type, widget.format = "date", "%Y-%m-%d"
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            style = "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        style += " is-invalid" if self.errors else ""
        html = super().as_widget(widget, {"class": style, **(attrs or {})}, only_initial)
        return self._with_worded_blank(html) if isinstance(widget, forms.Select) else html

    def _with_worded_blank(self, html: str) -> SafeString:
        """Django labels the empty choice of a menu with a row of dashes."""
        blank = escape(_("Choose…")) if self.is_needed else "—"
        return SafeString(html.replace(f">{BLANK_CHOICE_DASH[0][1]}<", f">{blank}<", 1))


class Renderer(TemplatesSetting):
    form_template_name = "core/form.html"
    field_template_name = "core/field.html"
    bound_field_class = StyledField


class LongTextField(forms.CharField):
    def __init__(self, *, label: StrOrPromise, **kwargs: Any) -> None:
        widget = forms.Textarea({"rows": 3})
        super().__init__(label=label, max_length=MAX_TEXT_LENGTH, widget=widget, **kwargs)


class AmountField(forms.DecimalField):
    """An amount to the cent."""

    def __init__(self, *, min_value: Decimal = ZERO, **kwargs: Any) -> None:
        super().__init__(min_value=min_value, max_digits=11, decimal_places=2, **kwargs)


class AnyAmountField(forms.DecimalField):
    """An amount in any currency. The operation that takes it must call `require_payable`.

    It starts with the decimals of its `currency`, where the form has set one.
    """

    currency = ""

    def __init__(self, *, may_be_zero: bool = False, **kwargs: Any) -> None:
        super().__init__(max_digits=14, decimal_places=MOST_DIGITS, **kwargs)
        self.min_value, self.may_be_zero = 0, may_be_zero

    def prepare_value(self, value: object) -> object:
        if self.currency and isinstance(value, Decimal):
            return trimmed(value, keep=minor_digits(self.currency))
        return value

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None and (value < 0 or not (value or self.may_be_zero)):
            raise forms.ValidationError(_("Give an amount above zero."))


class RowNumberField(forms.IntegerField):
    """A field for the number of a row.

    Typed as the rows are titled, from 1, and cleaned to an index.
    """

    def __init__(self) -> None:
        super().__init__(min_value=1)

    def clean(self, value: object) -> int | None:
        number = super().clean(value)
        return None if number is None else number - 1


class WordsField(forms.CharField):
    """A list, typed with spaces or semicolons between its entries."""

    def prepare_value(self, value: object) -> object:
        return " ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str] | None:
        return super().clean(value).replace(";", " ").split() or None


class LocalDateTimeField(forms.DateTimeField):
    """A field for a date and time.

    A time without an offset stays without a zone, to be read in its offer's own.
    """

    def to_python(self, value: Any) -> datetime | None:
        if not value or isinstance(value, datetime):
            return value or None
        try:
            return TypeAdapter(Moment).validate_python(value)
        except ValueError:
            raise forms.ValidationError(self.error_messages["invalid"]) from None


def show_only_for(field: forms.Field, other: str, values: Iterable[str]) -> None:
    """Have the page show a field only while the `other` one has one of these values."""
    field.widget.attrs |= {"data-shown-by": other, "data-shown-for": " ".join(values)}


def reloads_form(field: forms.Field) -> None:
    """Have the page load again when this field changes, since the other choices depend on it."""
    field.widget.attrs["data-reloads-form"] = True


class PercentField(forms.DecimalField):
    """A share above 0, and at most 100."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=CENT, max_value=100, max_digits=5, decimal_places=2, **kwargs)


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    """Put each message beside its field, or above the form if there is no such field."""
    for path, message in refusal.by_field.items():
        visible = path in form.fields and not form[path].is_hidden
        form.add_error(path if visible else None, message)
