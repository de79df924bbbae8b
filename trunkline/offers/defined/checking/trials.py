"""Trying a product with its possible answers, to find the choices that have no price."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import product as combinations
from math import ceil, floor, prod
from random import Random

from django.utils.translation import gettext as _

from trunkline.core.errors import Refusal
from trunkline.offers.defined.checking.names import steps_of
from trunkline.offers.defined.document.faults import DocumentFault, Place
from trunkline.offers.defined.document.products import Question
from trunkline.offers.defined.formulas.functions import ImpossibleResult
from trunkline.offers.defined.formulas.tables import MissingRow
from trunkline.offers.defined.formulas.values import read_quantity
from trunkline.offers.defined.rules.answers import settled, with_defaults
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.formula_places import names_read
from trunkline.offers.defined.rules.questions import Answers, default_of, stored_type
from trunkline.offers.defined.rules.rehearsal import UnworkableClause, rehearse
from trunkline.offers.defined.rules.served import unlike_addresses

# The formula steps that one offer's trials may take. Past that, a seeded sample is tried.
_BUDGET = 300_000
_MOST_REHEARSALS = 150
_LOWEST, _HIGHEST = "min", "max"


def trial_faults(definition: Definition, key: str, day: date) -> Iterator[DocumentFault]:
    product = definition.document.products[key]
    blank = ConfiguredProduct(definition, key, {}, day, definition.region, definition.tables)
    read = {name.removeprefix("answer.").partition(".")[0] for name in names_read(product)}
    options = {
        name: _options(q, blank)[: None if name in read else 1]
        for name, q in product.questions.items()
    }
    # What the customer types, such as a postcode, cannot be tried.
    typed = (
        n for n, q in product.questions.items() if q.type in ("text", "address") and not q.served_by
    )
    is_free = not read.isdisjoint(typed)
    budget = _BUDGET // len(definition.document.products) // (steps_of(product) + 10)
    count, most = prod(map(len, options.values())), max(budget, 10)
    faults: dict[Place, DocumentFault] = {}
    priced: set[tuple[str, object]] = set()
    for number, picked in enumerate(_picks(list(options.values()), count, most)):
        answers = dict(zip(options, picked, strict=True))
        try:
            configuration = settled(
                replace(blank, answers=_resolved(blank, answers)), may_lack=options
            )
            if number % ceil(min(count, most) / min(_MOST_REHEARSALS, most // 5)) == 0:
                rehearse(configuration)
            priced |= {(name, str(answer)) for name, answer in answers.items()}
        except (MissingRow, ImpossibleResult, UnworkableClause) as refusal:
            place = ("products", key, *getattr(refusal, "place", ("lines",)))
            fault = DocumentFault(
                place, _explained(refusal, answers, read), is_blocking=not is_free
            )
            faults.setdefault(place, fault)
        except Refusal:
            continue
    yield from faults.values()
    if count <= most and not faults and not is_free:
        yield from _never_priced(key, blank, options, priced)


def first_answers(blank: ConfiguredProduct) -> Answers:
    """Each question's default, or else its first choice or its lowest number."""
    questions = blank.product.questions.items()
    answers = _resolved(blank, {n: _options(q, blank)[0] for n, q in questions})
    return answers | {name: default_of(q) for name, q in questions if q.default}


def _never_priced(
    key: str,
    blank: ConfiguredProduct,
    options: dict[str, list[object]],
    priced: set[tuple[str, object]],
) -> Iterator[DocumentFault]:
    for name, question in blank.product.questions.items():
        for choice in options[name] if question.type == "choice" else ():
            if (name, str(choice)) not in priced:
                message = _("No answers that were tried have a price with “%(choice)s”.")
                place = ("products", key, "questions", name, "choices")
                yield DocumentFault(place, message % {"choice": choice}, is_blocking=False)


def _explained(refusal: Refusal, answers: Answers, read: set[str]) -> str:
    tried = ", ".join(f"{name} = {answer}" for name, answer in answers.items() if name in read)
    message = refusal.message
    if isinstance(refusal, MissingRow):
        message += " " + _("Add the row, with - if it is not offered, or forbid these answers.")
    return message + (" " + _("Tried with: %(answers)s.") % {"answers": tried} if tried else "")


def _options(question: Question, blank: ConfiguredProduct) -> list[object]:
    if question.served_by:
        return [*unlike_addresses(blank.tables[question.served_by])]
    if question.type == "choice":
        return [int(each) if stored_type(question) is int else each for each in question.choices]
    if question.type == "flag":
        return [False, True]
    if question.type == "number":
        return [_LOWEST, _HIGHEST] if question.max else [_LOWEST]
    return [default_of(question) or (str(blank.priced_on) if question.type == "date" else None)]


def _picks(options: list[list[object]], count: int, most: int) -> Iterator[Sequence[object]]:
    if count <= most:
        yield from combinations(*options)
        return
    dice = Random(0)
    for turn in range(most):
        # Each list takes its turn at being gone through in order, so no choice is left out.
        yield [
            each[turn // len(options) % len(each)]
            if index == turn % len(options)
            else dice.choice(each)
            for index, each in enumerate(options)
        ]


def _resolved(blank: ConfiguredProduct, picked: Answers) -> Answers:
    """With each number at an end of its range, and without the answers that are not asked."""
    questions = blank.product.questions
    answers = {n: a for n, a in picked.items() if a is not None and questions[n].type != "number"}
    for name, question in questions.items():
        if question.type == "number":
            known, is_low = replace(blank, answers=dict(answers)), picked[name] == _LOWEST
            step = read_quantity(question.step) or 1
            limit = known.value((question.min or "0") if is_low else question.max)
            steps = ceil(limit / step) if is_low else floor(limit / step)
            answers[name] = str(steps * Decimal(question.step))
    _filled, hidden = with_defaults(replace(blank, answers=answers))
    return {name: answer for name, answer in answers.items() if name not in hidden}
