"""The page that teaches own offers is true and complete."""

import re
from datetime import date
from pathlib import Path

from pydantic import BaseModel

from trunkline.offers.defined.checking.review import review_document
from trunkline.offers.defined.document import offer, products
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.offers.defined.formulas.functions import function_names
from trunkline.offers.defined.rules.formula_places import BUILT_IN

MANUAL = (Path(__file__).parents[3] / "docs/own-offers.md").read_text()
EXAMPLE = re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1]
REFERENCE = MANUAL.partition("## The document")[2]


def test_its_example_can_be_published_without_a_warning():
    review = review_document(read_yaml(EXAMPLE), date(2026, 3, 2))
    assert [*map(str, review.faults)] == []
    assert len(review.definition.document.examples) == 3


def test_it_has_every_function_name_and_field():
    models = [
        each
        for module in (offer, products)
        for each in vars(module).values()
        if isinstance(each, type) and issubclass(each, BaseModel)
    ]
    fields = {name for model in models for name in model.model_fields}
    assert "cut_off" in fields
    assert [name for name in function_names() if f"`{name}(" not in REFERENCE] == []
    assert [name for name in (*BUILT_IN, *fields) if f"`{name}`" not in REFERENCE] == []
