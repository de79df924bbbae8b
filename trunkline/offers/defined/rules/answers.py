"""Whether a product is offered with some answers: each asked and in range, and all allowed."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from django.utils.translation import gettext as _

from trunkline.core.errors import InvalidFields, NotOffered, Refusal
from trunkline.core.figures import total_of
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.products import Question
from trunkline.offers.defined.formulas.values import read_quantity, shown
from trunkline.offers.defined.rules.configuration import RECURRENCES, ConfiguredProduct
from trunkline.offers.defined.rules.questions import Answers, default_of, is_required
from trunkline.offers.defined.rules.served import address_in


def settled(given: ConfiguredProduct, *, may_lack: Collection[str] = ()) -> ConfiguredProduct:
    """With its defaults filled in, or a refusal. The answers have passed the product's schema.

    `may_lack` are required answers that can come later, as a quote's details do.
    """
    configuration, hidden = with_defaults(given)
    questions = given.product.questions
    missing = [
        f"{name}.street" if question.type == "address" else name
        for name, question in questions.items()
        if is_required(question)
        and not configuration.is_given(name)
        and name not in (*hidden, *may_lack)
    ]
    if missing:
        raise InvalidFields(dict.fromkeys(missing, _("This field is required.")))
    for name in hidden:
        if given.is_given(name) and given.answers[name] not in (False, default_of(questions[name])):
            raise NotOffered(_("With the other answers, this does not apply."), field=name)
    for name, question in questions.items():
        if question.served_by and name not in hidden and configuration.is_given(name):
            listed = address_in(configuration.served_row(name))._asdict()
            configuration = replace(configuration, answers=configuration.answers | {name: listed})
    for name, question in questions.items():
        if (
            question.type in ("number", "date")
            and name not in hidden
            and configuration.is_given(name)
        ):
            _require_in_range(configuration, name, question)
    _require_allowed(configuration)
    return configuration


def with_defaults(given: ConfiguredProduct) -> tuple[ConfiguredProduct, list[str]]:
    """And the questions that are not asked. Those count as their default, or as left out."""
    answers: Answers = {}
    hidden = []
    for name, question in given.product.questions.items():
        try:
            is_asked = not question.when or replace(given, answers=answers).holds(question.when)
        except Refusal:
            # The answers that it rests on are still missing.
            is_asked = False
        if not is_asked:
            hidden.append(name)
        answer = given.answers[name] if is_asked and given.is_given(name) else default_of(question)
        if answer is not None:
            answers[name] = answer
    return replace(given, answers=answers), hidden


def _require_in_range(configuration: ConfiguredProduct, name: str, question: Question) -> None:
    value = configuration.read(f"answer.{name}").value
    lowest = question.min or ("0" if question.type == "number" else "")
    low, high = (configuration.value(each) if each else None for each in (lowest, question.max))
    problem = None
    if low is not None and high is not None and not low <= value <= high:
        problem = Phrase("The offer has from {low} to {high}.", low=shown(low), high=shown(high))
    elif low is not None and value < low:
        problem = Phrase("The offer has {low} or more.", low=shown(low))
    elif high is not None and value > high:
        problem = Phrase("The offer has up to {high}.", high=shown(high))
    elif isinstance(value, Fraction) and (step := read_quantity(question.step)) and value % step:
        problem = Phrase("The offer has multiples of {step}.", step=shown(step))
    if problem:
        raise NotOffered(_cited(problem, question.clause), field=name)


def _require_allowed(configuration: ConfiguredProduct) -> None:
    for prohibition in configuration.product.forbidden:
        if configuration.holds(prohibition.when):
            message = _cited(prohibition.message, prohibition.clause)
            raise NotOffered(message, field=prohibition.question)
    lines = configuration.lines
    if any(total_of(lines, recurrence) < 0 for recurrence in RECURRENCES.values()):
        raise NotOffered(_("With these answers, the price would be below zero."))


def _cited(message: object, clause: str) -> str:
    return f"{message} ({clause})" if clause else str(message)
