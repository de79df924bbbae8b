"""Sentences kept as data, so that what is stored today can be read in any language later.

Every step of an explanation, every timeline entry and every invoice line is a Phrase.
"""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple  # noqa: TID251 - it hides no import

from django.utils import translation
from django.utils.functional import Promise
from django.utils.text import capfirst
from pydantic_core import core_schema

from trunkline.core import formatting
from trunkline.core.former_wordings import REWORDED
from trunkline.core.languages import active_language
from trunkline.core.plurals import agreeing
from trunkline.core.retranslating import retranslated


class Days(int):
    """A number of days, written with its unit in the right plural."""


class MonthCount(int):
    """A number of months, written with its unit in the right plural."""


class Money(NamedTuple):
    """An amount that a phrase shows with its currency."""

    amount: Decimal
    currency: str


class Capitalised(NamedTuple):
    """A label in lower case, such as a field's name, at the start of a sentence."""

    label: object


class Message(NamedTuple):
    """A message that is worded already, such as a refusal's. It is shown `retranslated`."""

    text: str


class _InContext(NamedTuple):
    """A `pgettext_lazy` label. Its text alone would be translated in another sense."""

    context: str
    text: str


# Django takes a promise wherever it takes a text, which its type stubs say only of its own.
if TYPE_CHECKING:
    _LazyText = str
else:
    _LazyText = Promise


class OwnText(_LazyText):
    """A carrier's own words by language. It is shown in the reader's, or else in the first."""

    def __init__(self, by_language: Mapping[str, str]) -> None:
        self.by_language = dict(by_language)

    def __str__(self) -> str:
        first = next(iter(self.by_language.values()), "")
        return self.by_language.get(active_language(), first)

    def __repr__(self) -> str:
        return f"OwnText({self.by_language})"

    def __bool__(self) -> bool:
        return any(self.by_language.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnText) and self.by_language == other.by_language

    def __hash__(self) -> int:
        return hash(frozenset(self.by_language.items()))


class Phrase:
    """An English sentence with {placeholders}, their values, and the clause that it rests on.

    `text` stays as it was stored, since digests rest on it. It is shown and compared in today's
    `wording`.

    "{count} {count:circuit|circuits}" agrees with its number. So does a phrase such as
    "{:working day|working days}", as the `unit` of one that has a `count`.
    """

    __slots__ = ("clause", "text", "values")

    def __init__(self, text: str, /, *, clause: str = "", **values: object) -> None:
        self.text = text
        self.clause = clause
        self.values = {name: _encode(value) for name, value in values.items()}

    @property
    def wording(self) -> str:
        return REWORDED.get(self.text, self.text)

    def __str__(self) -> str:
        return self._filled(translation.gettext(self.wording))

    def headline(self) -> str:
        """The first sentence, without its full stop."""
        return self._filled(translation.gettext(self.wording).split(". ")[0].removesuffix("."))

    def _filled(self, template: str) -> str:
        if not self.values:
            return agreeing(template, {})
        shown = {name: _SHOW[kind](raw) for name, (kind, raw) in self.values.items()}
        numbers = {
            name: Decimal(raw) for name, (kind, raw) in self.values.items() if kind == "number"
        }
        match self.values.get("unit"):
            case ["phrase", unit] if "count" in numbers and "values" not in unit:
                words = translation.gettext(Phrase.from_json(unit).wording)
                shown["unit"] = agreeing(words, {"": numbers["count"]})
        return agreeing(template, numbers).format_map(shown).strip()

    def __repr__(self) -> str:
        return f"<Phrase {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self.wording)

    def _meaning(self) -> tuple[str, str, dict[str, object]]:
        """A value that today's wording has dropped no longer counts."""
        values = {
            name: _comparable(*value)
            for name, value in self.values.items()
            if self.text not in REWORDED or "{" + name + "}" in self.wording
        }
        return self.wording, self.clause, values

    def to_json(self) -> dict[str, Any]:
        parts = {"text": self.text, "values": self.values, "clause": self.clause}
        return {key: value for key, value in parts.items() if value}

    @classmethod
    def from_json(cls, stored: "dict[str, Any] | Phrase") -> "Phrase":
        if isinstance(stored, Phrase):
            return stored
        phrase = cls(stored["text"], clause=stored.get("clause", ""))
        phrase.values = stored.get("values", {})
        return phrase

    @classmethod
    def of(cls, label: object) -> "Phrase":
        """A lazily translated label as a phrase; anything else as it stands."""
        if isinstance(label, Promise) and not isinstance(label, OwnText):
            match label.__reduce__()[1]:
                case (translation.pgettext, (context, text), *_):
                    return cls("{value}", value=_InContext(context, text))
            with translation.override(None):
                return cls(str(label))
        return cls("{value}", value=label)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        def serialize(phrase: Phrase, info: core_schema.SerializationInfo) -> dict[str, object]:
            if info.context == FOR_STORAGE:
                return phrase.to_json()
            return {"text": str(phrase), "clause": phrase.clause}

        return core_schema.no_info_plain_validator_function(
            cls.from_json,
            serialization=core_schema.plain_serializer_function_ser_schema(
                serialize, info_arg=True
            ),
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: object) -> dict[str, object]:
        text = {"type": "string"}
        return {"type": "object", "properties": {"text": text, "clause": text}}


def worded(text: str | Phrase, language: str | None) -> str:
    """For a column of text, in a language that is not the actor's. None is the English source."""
    with translation.override(language):
        return str(text)


def sum_of(terms: Iterable[Phrase]) -> Phrase:
    """One or more parts of a formula, with a plus between them."""
    return reduce(lambda a, b: Phrase("{a} + {b}", a=a, b=b), terms)


# The pydantic serialisation context that keeps phrases as data instead of wording them.
FOR_STORAGE = "for_storage"


def _encode(value: object) -> list[Any]:
    match value:
        case Phrase():
            return ["phrase", value.to_json()]
        case OwnText():
            # Pairs, since PostgreSQL would sort an object's keys, and the first has a meaning.
            return ["own", [list(pair) for pair in value.by_language.items()]]
        case Promise():
            return _encode(Phrase.of(value))
        case Capitalised():
            return ["capitalised", Phrase.of(value.label).to_json()]
        case Message():
            return ["message", value.text]
        case _InContext():
            return ["label", list(value)]
        case list():
            return ["list", [_encode(entry) for entry in value]]
        case Money():
            return ["money", [f"{value.amount:f}", value.currency]]
        case Days():
            return ["days", int(value)]
        case MonthCount():
            return ["months", int(value)]
        case Decimal() | int():
            return ["number", f"{Decimal(value):f}"]
        case datetime():
            return ["moment", value.isoformat()]
        case date():
            return ["day", value.isoformat()]
        case timedelta():
            return ["minutes", formatting.whole_minutes(value)]
        case str():
            return ["text", value]
    raise TypeError(f"A phrase cannot hold {value!r}.")


def _comparable(kind: str, raw: Any) -> object:
    if kind == "list":
        return [_comparable(*entry) for entry in raw]
    return kind, Phrase.from_json(raw) if kind in ("phrase", "capitalised") else raw


_SHOW: dict[str, Callable[[Any], str]] = {
    "phrase": lambda raw: str(Phrase.from_json(raw)),
    "capitalised": lambda raw: str(capfirst(str(Phrase.from_json(raw)))),
    "list": lambda raw: ", ".join(_SHOW[kind](entry) for kind, entry in raw),
    "money": lambda raw: formatting.money(Decimal(raw[0]), raw[1]),
    "days": formatting.days,
    "months": formatting.months,
    "number": lambda raw: formatting.number(Decimal(raw)),
    "moment": lambda raw: formatting.moment(datetime.fromisoformat(raw)),
    "day": lambda raw: formatting.day(date.fromisoformat(raw)),
    "minutes": lambda raw: formatting.duration(timedelta(minutes=raw)),
    "own": lambda raw: str(OwnText(dict(raw))),
    "message": retranslated,
    "label": lambda raw: translation.pgettext(*raw),
    "text": str,
}
