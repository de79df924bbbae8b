"""Running an offer's worked examples."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any

from django.utils.translation import gettext as _

from trunkline.catalog.rules import Result
from trunkline.core.errors import Refusal
from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.offer import WorkedExample
from trunkline.offers.defined.formulas.kinds import unknown
from trunkline.offers.defined.rules.calculators import CALCULATORS
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.questions import from_text


def figures_of(result: Result) -> dict[str, str]:
    """What an example can expect of a result, as it would write it."""
    dumped = result.model_dump(mode="json", exclude={"lines"}, exclude_none=True)
    return {name: str(value) for name, value in dumped.items()}


def example_faults(definition: Definition, day: date) -> Iterator[DocumentFault]:
    for index, example in enumerate(definition.document.examples):
        if fault := example_fault(definition, example, day):
            yield DocumentFault(("examples", index), fault)


def example_fault(definition: Definition, example: WorkedExample, day: date) -> str:
    """Empty if it passes. Without a date of its own, it is worked out on `day`."""
    if bool(example.expect) == bool(example.error):
        return _("An example has either “expect” or “error”.")
    calculator = CALCULATORS[example.rule]
    try:
        request = calculator.input.parse(_as_json(definition, example.input))
        result = calculator.apply(request, definition, request.date or day, definition.region)
    except Refusal as refusal:
        is_expected = refusal.code == example.error
        return "" if is_expected else _("It is refused: %(why)s") % {"why": refusal}
    if example.error:
        return _("It should be refused, and is not.")
    figures, faults = figures_of(result), []
    for name, expected in example.expect.items():
        if name not in figures:
            faults.append(unknown(_("The result has no “%(name)s”."), name, figures))
        elif not _is_same(expected, figures[name], definition):
            message = _("%(name)s should be %(expected)s, but is %(found)s.")
            faults.append(message % {"name": name, "expected": expected, "found": figures[name]})
    return " ".join(faults)


def _as_json(definition: Definition, given: dict[str, Any]) -> dict[str, Any]:
    product = definition.document.products.get(str(given.get("product")))
    answers = given.get("answers")
    if product is None or not isinstance(answers, dict):
        return given
    asked = {name: product.questions[name] for name in answers if name in product.questions}
    return given | {"answers": answers | {n: from_text(q, answers[n]) for n, q in asked.items()}}


def _is_same(expected: str, found: str, definition: Definition) -> bool:
    with suppress(InvalidOperation):
        return Decimal(expected) == Decimal(found)
    with suppress(ValueError, OverflowError):
        local = definition.region.local
        return local(datetime.fromisoformat(expected)) == local(datetime.fromisoformat(found))
    return False
