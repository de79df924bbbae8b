"""A product's questions as schemas, which give its order form, its checks and its JSON Schema."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any

from django.utils.functional import lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, ConfigDict, Field, create_model
from pydantic_core import PydanticCustomError

from trunkline.core.phrases import OwnText, Phrase
from trunkline.core.schemas import Day, Flag, Label, Schema, Text
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.products import ProductPart, Question
from trunkline.offers.defined.formulas.bands import read_bound
from trunkline.offers.defined.formulas.tables import read_cell
from trunkline.offers.defined.formulas.values import LARGEST, Written, read_quantity
from trunkline.offers.defined.rules.formula_places import names_read

# The order form has fields of these names already.
TAKEN_NAMES = frozenset(
    {"service", "services", "key", "files", "intent", "customer_reference", "sections"}
    | {"shown", "shown_price_list", "shown_one_off", "shown_monthly", "non_field_errors"}
    | {"most_rows", "errors"}
)
_YES_OR_NO = ((True, _("yes")), (False, _("no")))
_Whole = Annotated[int, Field(strict=True, gt=-LARGEST, lt=LARGEST)]
_Exact = Annotated[Decimal, Field(gt=-LARGEST, lt=LARGEST, decimal_places=6)]

worded = lazy(str, str)

Answers = dict[str, Any]


class PostalAddress(Schema):
    street: Annotated[Text, Label(_("Street"))] = ""
    postcode: Annotated[Text, Label(_("Postcode"))] = ""
    city: Annotated[Text, Label(_("City"))] = ""


class OwnAnswers(Schema):
    """Answers to an offer's own questions.

    Each field has its question's name as an alias, since that may be a word such as `copy`.
    """

    model_config = ConfigDict(serialize_by_alias=True)

    def given(self) -> Answers:
        """Those that were given, as JSON."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def is_numeric(question: Question) -> bool:
    numbers = (isinstance(read_quantity(choice), Written) for choice in question.choices)
    return question.type == "number" or (question.type == "choice" and all(numbers))


def stored_type(question: Question) -> type:
    if is_numeric(question):
        written = question.choices if question.type == "choice" else [question.step]
        return Decimal if any("." in text for text in written) else int
    return {"flag": bool, "date": date, "address": dict}.get(question.type, str)


def from_text(question: Question, text: object) -> object:
    """An answer that YAML or a default gives as a text, as JSON would give it."""
    flag = read_cell(text) if question.type == "flag" and isinstance(text, str) else None
    return flag if isinstance(flag, bool) else text


def default_of(question: Question) -> object:
    """As JSON. None if it has none."""
    if not question.default:
        return False if question.type == "flag" else None
    kind = stored_type(question)
    if kind is int and isinstance(number := read_bound(question.default), Written):
        return int(number) if number.denominator == 1 else question.default
    return from_text(question, question.default)


def is_required(question: Question) -> bool:
    return default_of(question) is None and not question.optional


@dataclass(frozen=True, eq=False)
class Questionnaire:
    """The schemas of one product's questions."""

    key: str
    product: ProductPart

    def label(self, name: str) -> OwnText:
        return named(self.product.questions[name].label, name)

    @cached_property
    def details(self) -> frozenset[str]:
        """The texts and addresses that no formula reads. A quote can do without them."""
        read = {name.removeprefix("answer.").partition(".")[0] for name in names_read(self.product)}
        questions = self.product.questions.items()
        free = (n for n, q in questions if q.type in ("text", "address") and not q.served_by)
        return frozenset(free) - read

    @cached_property
    def schema(self) -> type[OwnAnswers]:
        fields = {name: self._field(name, is_change=False) for name in self.product.questions}
        return self._model("Answers", fields)

    @cached_property
    def change_schema(self) -> type[OwnAnswers]:
        """The service, and any of the answers that may be changed."""
        alterable = {name for change in self.product.changes for name in change.answers}
        fields = {
            name: self._field(name, is_change=True)
            for name in self.product.questions
            if name in alterable
        }
        service = Annotated[Text, Label(_("Service")), Field(alias="service")]
        return self._model("Change", {"service": (service, ...), **fields})

    def shown(self, name: str, answer: Any) -> object:
        """An answer as a phrase takes it, with its unit or by its choice's name."""
        question = self.product.questions[name]
        value = answer
        if question.type == "choice" and (label := question.choices.get(str(answer))):
            return label
        if question.type == "address":
            parts = (answer.get("street"), f"{answer.get('postcode', '')} {answer.get('city', '')}")
            return ", ".join(part.strip() for part in parts if part and part.strip())
        if question.type == "flag":
            return Phrase("yes") if answer else Phrase("no")
        if question.type == "date":
            return date.fromisoformat(answer)
        if is_numeric(question):
            value = Decimal(answer)
        return Phrase("{count} {unit}", count=value, unit=question.unit) if question.unit else value

    def _model(self, suffix: str, fields: Mapping[str, Any]) -> type[OwnAnswers]:
        title = self.key.title().replace("_", "") + suffix
        own: dict[str, Any] = {f"q_{name}": field for name, field in fields.items()}
        return create_model(title, __base__=OwnAnswers, **own)

    def _field(self, name: str, *, is_change: bool) -> tuple[Any, Any]:
        question, is_detail = self.product.questions[name], name in self.details
        default = None if is_change else default_of(question)
        is_needed = is_required(question) and not (question.when or is_change)
        label = Label(
            self._with_unit(name),
            question.help or "",
            detail=is_detail,
            choices=self._menu(name, default),
        )
        kind = _type_of(question, is_detail)
        named_as: Any = {"alias": name, "json_schema_extra": _limits(question)}
        if default is not None:
            field = Field(default, validate_default=True, **named_as)
        elif is_needed and not is_detail:
            field = Field(**named_as)
        else:
            kind, field = kind | None, Field(None, **named_as)
        return Annotated[kind, label], field

    def _with_unit(self, name: str) -> OwnText:
        label, question = self.label(name), self.product.questions[name]
        if not question.unit or question.type != "number":
            return label
        texts, units = label.by_language, question.unit.by_language
        first_text, first_unit = next(iter(texts.values())), next(iter(units.values()))
        return OwnText(
            {
                code: f"{texts.get(code, first_text)} ({units.get(code, first_unit)})"
                for code in texts | units
            }
        )

    def _menu(self, name: str, default: object) -> tuple[tuple[object, Any], ...]:
        question = self.product.questions[name]
        if question.type == "flag":
            # A box that is not ticked sends nothing, which would mean the default.
            return () if default is False else _YES_OR_NO
        if question.type != "choice":
            return ()
        return tuple((each, worded(Phrase.of(self.shown(name, each)))) for each in question.choices)


def _type_of(question: Question, is_detail: bool) -> Any:
    stored = stored_type(question)
    if stored is dict:
        return _DetailedAddress if is_detail else PostalAddress
    kind = {int: _Whole, Decimal: _Exact, bool: Flag, date: Day, str: Text}[stored]
    if question.type != "choice":
        return kind
    return Annotated[kind, _one_of(question.choices, stored)]


class _DetailedAddress(Schema):
    street: Annotated[Text, Label(_("Street"), detail=True)] = ""
    postcode: Annotated[Text, Label(_("Postcode"), detail=True)] = ""
    city: Annotated[Text, Label(_("City"), detail=True)] = ""


def _one_of(choices: Iterable[str], stored: type) -> AfterValidator:
    listed = {stored(choice.casefold()): stored(choice) for choice in choices}

    def check(value: Any) -> object:
        key = value.casefold() if isinstance(value, str) else value
        if key not in listed:
            message = gettext("{value} is not offered; the offer has {choices}")
            some = ", ".join(map(str, list(listed.values())[:30]))
            raise PydanticCustomError(
                "not_offered", message, {"value": str(value)[:40], "choices": some}
            )
        return listed[key]

    return AfterValidator(check)


def _limits(question: Question) -> dict[str, Any]:
    """What a JSON Schema can say of a question. The rest depends on other answers."""
    stored = stored_type(question)
    if question.type == "choice":
        return {"enum": [int(each) if stored is int else each for each in question.choices]}
    if stored is not int:
        return {}
    written = {"minimum": question.min or "0", "maximum": question.max, "multipleOf": question.step}
    return {word: int(text) for word, text in written.items() if text.isdecimal()}
