"""Model fields for exact numbers and for typed JSON."""

import json
from decimal import Decimal
from functools import lru_cache
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from trunkline.core.figures import PriceLine
from trunkline.core.money import MOST_DIGITS, trimmed
from trunkline.core.phrases import FOR_STORAGE, Phrase

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class ExactField(models.Field[_Set, _Get]):
    """A decimal stored as a scaled integer, because SQLite stores DecimalField as a float."""

    # django-stubs reads the attribute's type from these two.
    _pyi_private_set_type: Decimal | int
    _pyi_private_get_type: Decimal

    places = 6
    shown_places = 0
    max_digits = 18

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *args: object) -> Decimal | None:
        if value is None:
            return None
        return trimmed(Decimal(value).scaleb(-self.places), keep=self.shown_places)

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or isinstance(value, Decimal):
            return value
        if isinstance(value, float):
            raise ValidationError(_("An exact number cannot be given as a float."))
        return Decimal(value)

    def get_prep_value(self, value: object) -> int | None:
        exact = self.to_python(value)
        if exact is None:
            return None
        scaled = exact.scaleb(self.places)
        if scaled != scaled.to_integral_value():
            raise ValueError(f"{exact} has more than {self.places} decimals; round it first.")
        return int(scaled)

    def formfield(self, *args: object, **kwargs: Any) -> forms.Field | None:
        limits = {"decimal_places": self.places, "max_digits": self.max_digits}
        return super().formfield(**{"form_class": forms.DecimalField, **limits, **kwargs})


class MoneyField(ExactField[_Set, _Get]):
    """An amount in cents, for an offer whose currency has at most two decimals."""

    places = 2
    shown_places = 2
    max_digits = 14


class AnyMoneyField(MoneyField[_Set, _Get]):
    """An amount in any currency, stored in thousandths. It is read with at least two decimals."""

    places = MOST_DIGITS
    max_digits = 15


class TypedJSONField(models.JSONField):
    """JSON that is read and written as the Python type of the subclass's `adapter`."""

    adapter: ClassVar[TypeAdapter[Any]]

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> object:
        stored = super().from_db_value(value, expression, connection)
        return None if stored is None else self.adapter.validate_python(stored)

    def get_prep_value(self, value: object) -> object:
        if value is None:
            return None
        return self.adapter.dump_python(value, mode="json", context=FOR_STORAGE)

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))

    def to_python(self, value: object) -> object:
        return None if value is None else self.adapter.validate_python(value)


_LONGEST_SHARED = 16_000


class _RecurringJSONField(TypedJSONField):
    """For values that never change and that many rows have alike. Each is parsed and held once."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> object:
        if not isinstance(value, str) or len(value) > _LONGEST_SHARED:
            return super().from_db_value(value, expression, connection)
        parsed = _parsed(self.adapter, value)
        return list(parsed) if isinstance(parsed, list) else parsed


@lru_cache(maxsize=1024)
def _parsed(adapter: TypeAdapter[Any], text: str) -> object:
    stored = json.loads(text)
    return None if stored is None else adapter.validate_python(stored)


class PhraseField(_RecurringJSONField):
    adapter = TypeAdapter(Phrase)


class StepsField(_RecurringJSONField):
    adapter = TypeAdapter(list[Phrase])


class PriceLinesField(_RecurringJSONField):
    adapter = TypeAdapter(list[PriceLine])
