"""How an own product's order form adapts to the answers so far."""

from dataclasses import replace

from pydantic_core import to_jsonable_python

from trunkline.offers.defined.rules.answers import with_defaults
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.questions import Answers, PostalAddress
from trunkline.orders.products.vocabulary import FormGuide


def guide_for(known: ConfiguredProduct, typed: Answers) -> FormGuide:
    """`typed` comes from a form, so each answer is of its type, but any may be missing."""
    questions = known.product.questions
    if not any(question.when for question in questions.values()):
        return FormGuide()
    answers = known.answers | to_jsonable_python({n: a for n, a in typed.items() if n in questions})
    _filled, hidden = with_defaults(replace(known, answers=answers))
    addresses = [name for name in hidden if questions[name].type == "address"]
    parts = [f"{name}.{part}" for name in addresses for part in PostalAddress.model_fields]
    return FormGuide([*(name for name in hidden if name not in addresses), *parts])
