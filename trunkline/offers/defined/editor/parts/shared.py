"""Controls and menus that several parts have."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.offers.defined.editor import clauses
from trunkline.offers.defined.editor.controls import (
    Control,
    Options,
    Spot,
    WordsControl,
)
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.trees import as_mapping, as_text


def _titled(parts: object, name: str) -> Options:
    for key, part in as_mapping(parts).items():
        yield key, as_text(as_mapping(part).get(name)) or key


def questions_in(spot: Spot) -> Options:
    return _titled(spot.product.get("questions"), "label")


def tables_in(spot: Spot) -> Options:
    return _titled(spot.tree.get("tables"), "title")


def products_in(spot: Spot) -> Options:
    return _titled(spot.tree.get("products"), "name")


NAME_CONTROL = WordsControl("name", _("Name"), _("As customers read it."), required=True)
LABEL_CONTROL = WordsControl("label", _("Name"), _("As customers read it."))
SUMMARY_CONTROL = WordsControl("summary", _("Summary"), _("One sentence, shown under the name."))
CLAUSE_CONTROL = Control("clause", _("Clause"), _("Where your contract says so, such as §4."))
AMOUNT_CONTROL = FormulaControl(
    "amount",
    _("Amount"),
    _("Before VAT. Type a figure or a formula, or choose a clause."),
    required=True,
    clauses=clauses.PRICES,
)
WHEN_CONTROL = FormulaControl(
    "when", _("Only when"), _("Leave it empty for always."), clauses=clauses.CONDITIONS
)


def figure_control(name: str, label: StrOrPromise, hint: StrOrPromise, **more: Any) -> Control:
    return FormulaControl(name, label, hint, clauses=clauses.FIGURES, **more)
