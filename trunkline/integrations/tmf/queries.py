"""A list's parameters, as the Forum's design guidelines have them."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import NamedTuple

from django.db.models import Q, TextField, Value
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce
from django.http import QueryDict
from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidInput
from trunkline.core.schemas import YEARS
from trunkline.orders.plans import Json

DEFAULT_LIMIT, MOST_AT_ONCE = 100, 500
_COMPARISONS = ("gt", "gte", "lt", "lte")
_ALWAYS_SHOWN = ("id", "href", "@type")


class Condition(NamedTuple):
    """One attribute filter. Any of its `values` will do."""

    parameter: str
    attribute: str
    comparison: str
    values: list[str]


@dataclass(frozen=True)
class ForumQuery:
    fields: frozenset[str]
    offset: int
    limit: int
    conditions: list[Condition]

    @classmethod
    def read(cls, given: QueryDict) -> "ForumQuery":
        if unfit := [name for name, texts in given.lists() if "\0" in "".join(texts)]:
            raise InvalidInput(_("This has a character that is not text."), field=unfit[0])
        fields = {name.strip() for text in given.getlist("fields") for name in text.split(",")}
        conditions = [
            _condition(name, texts)
            for name, texts in given.lists()
            if name not in ("fields", "offset", "limit")
        ]
        limit = min(_whole(given, "limit", DEFAULT_LIMIT), MOST_AT_ONCE)
        return cls(frozenset(fields - {""}), _whole(given, "offset", 0), limit, conditions)

    def require_known(self, attributes: Collection[str], filters: Collection[str]) -> None:
        if unknown := self.fields - {*attributes, *_ALWAYS_SHOWN, "none"}:
            raise unsupported(", ".join(sorted(unknown)), attributes, "fields")
        for each in self.conditions:
            if each.attribute not in filters:
                raise unsupported(each.parameter, filters, each.parameter)

    def selected(self, resource: Json) -> Json:
        if not self.fields:
            return resource
        return {n: value for n, value in resource.items() if n in (*self.fields, *_ALWAYS_SHOWN)}


def unsupported(what: str, others: Iterable[str], field: str = "") -> InvalidInput:
    message = _("“%(name)s” is not supported here. These are: %(others)s.")
    return InvalidInput(
        message % {"name": what[:80], "others": ", ".join(others) or "–"}, field=field
    )


def _whole(given: QueryDict, name: str, default: int) -> int:
    text = given.get(name, str(default))
    if not (isinstance(text, str) and re.fullmatch(r"[0-9]{1,9}", text)):
        raise InvalidInput(_("Give a whole number"), field=name)
    return int(text)


def _condition(parameter: str, texts: list[str]) -> Condition:
    attribute, _dot, last = parameter.rpartition(".")
    if last in _COMPARISONS:
        return Condition(parameter, attribute, last, texts)
    # A comma parts alternatives, or else belongs to the text.
    values = [*texts, *(part for text in texts for part in text.split(","))]
    return Condition(parameter, attribute if last == "eq" else parameter, "exact", values)


class Filter(NamedTuple):
    """Where an attribute is stored. `read` gives None for a text that no record can have."""

    path: str
    read: Callable[[str], object] = str

    def matching(self, condition: Condition) -> Q:
        if condition.comparison != "exact" and self.read not in (time_in, day_in):
            raise unsupported(condition.parameter, [condition.attribute], condition.parameter)
        try:
            values = [each for text in condition.values if (each := self.read(text)) is not None]
        except ValueError:
            example = {"example": "2026-03-31T09:30:00Z"}
            raise InvalidInput(
                _("Write it as in %(example)s") % example, field=condition.parameter
            ) from None
        if condition.comparison == "exact":
            return Q(**{f"{self.path}__in": values})
        return Q(*((f"{self.path}__{condition.comparison}", each) for each in values))


def label_or(name: str, default: str = "") -> Coalesce:
    """One of a record's `customer_labels`, to filter by."""
    return Coalesce(KT(f"customer_labels__{name}"), Value(default), output_field=TextField())


def number_in(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None


def time_in(text: str) -> datetime:
    """A plus that was not escaped arrives as a space. A time without an offset is in UTC."""
    moment = datetime.fromisoformat(re.sub(r" (?=\d\d:?\d\d$)", "+", text))
    if moment.year not in YEARS:
        raise ValueError(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def day_in(text: str) -> date:
    return time_in(text).date()


def values_at(value: object, path: Sequence[str]) -> Iterator[str]:
    """For filtering resources that are not rows of the database."""
    if isinstance(value, list):
        for each in value:
            yield from values_at(each, path)
    elif path and isinstance(value, dict):
        yield from values_at(value.get(path[0]), path[1:])
    elif not path and value is not None:
        yield str(value).lower() if isinstance(value, bool) else str(value)
