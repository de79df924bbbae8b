"""Worked examples: made from a calculation, and edited figure by figure."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from pydantic_core import to_jsonable_python

from trunkline.core.schemas import label_of
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor.controls import Control, Fields, Spot, Typed, plain_number
from trunkline.offers.defined.editor.trees import as_mapping, as_text
from trunkline.offers.defined.rules.calculators import CALCULATORS


def as_texts(value: Any) -> Any:
    """As a document holds it."""
    if isinstance(value, Mapping):
        return {name: as_texts(each) for name, each in value.items() if each not in ([], {}, None)}
    if isinstance(value, list):
        return [*map(as_texts, value)]
    return str(value).lower() if isinstance(value, bool) else str(to_jsonable_python(value))


def _labels(example: Tree) -> dict[str, str]:
    calculator = CALCULATORS.get(as_text(example.get("rule")))
    known = calculator.result.model_fields if calculator else {}
    return {
        name: str(label_of(known[name]).text) if name in known else name
        for name in as_mapping(example.get("expect"))
    }


class ExpectedControl(Control):
    template = "defined/editor/_week.html"
    is_wide = True

    def fields(self, spot: Spot) -> Fields:
        stored = as_mapping(self.stored(spot))
        return {
            f"expect__{name}": forms.CharField(
                label=label, initial=as_text(stored[name]), required=False, max_length=100
            )
            for name, label in _labels(spot.part).items()
        }

    def read(self, typed: Typed, spot: Spot) -> Tree:
        stored = as_mapping(self.stored(spot))
        texts = {name: typed.get(f"expect__{name}", "") for name in stored}
        return {
            name: text if text == stored[name] else plain_number(text, f"expect__{name}")
            for name, text in texts.items()
            if text
        }

    def shown(self, spot: Spot) -> str:
        if spot.part.get("error"):
            return _("It is refused.")
        stored = as_mapping(self.stored(spot))
        return ", ".join(
            f"{label}: {as_text(stored[n])}" for n, label in _labels(spot.part).items()
        )
