"""Trying a draft: one of its products' real forms, and what it works out from that."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from trunkline.catalog.rules import Result
from trunkline.catalog.views.calculators import headline_figures
from trunkline.core import clock
from trunkline.core.errors import NotOffered, Refusal
from trunkline.core.periods import DAY, term_end
from trunkline.offers.defined.calculator_rules import form_schema
from trunkline.offers.defined.checking.examples import figures_of
from trunkline.offers.defined.checking.review import review_document
from trunkline.offers.defined.checking.trials import first_answers
from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.yaml_text import DocumentText, Tree
from trunkline.offers.defined.editor.examples import as_texts
from trunkline.offers.defined.editor.trees import as_mapping, as_text, with_one_product
from trunkline.offers.defined.products.guide import guide_for
from trunkline.offers.defined.rules.calculators import CALCULATORS
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.formula_places import names_read
from trunkline.web.schema_forms import SchemaForm, flatten

_ANSWERS = "answers."


@dataclass
class TrialOutcome:
    """A `result`, or what stands in its way. `example` is either of them, ready to be kept."""

    result: Result | None = None
    figures: list[tuple[Any, str]] = field(default_factory=list)
    obstacles: list[tuple[str, str]] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    example: Tree | None = None


class DraftTrial:
    """`typed` is what the page sent. Where that was for other fields, samples fill the gaps."""

    def __init__(
        self, tree: Tree, typed: Mapping[str, Any], product: str = "", rule: str = ""
    ) -> None:
        self._tree, self._typed = tree, typed
        products = as_mapping(tree.get("products"))
        self.products = {k: as_text(as_mapping(p).get("name")) or k for k, p in products.items()}
        self.has_menu = not product and len(products) > 1
        self.product = _one_of(product or typed.get("try_product"), self.products)
        alone = DocumentText(with_one_product(tree, self.product))
        review = review_document(alone, clock.now().date(), is_quick=True)
        self.definition: Definition | None = review.definition
        self.faults: list[DocumentFault] = review.faults
        part = self.definition.document.products[self.product] if self.definition else None
        self.rules = {n: c.title for n, c in CALCULATORS.items() if part and c.applies_to(part)}
        # Until the admin picks a calculation, it is that of the part, as soon as there is one.
        self.picked = typed.get("try_picked", "")
        self.rule = _one_of(self.picked or rule, self.rules)

    @cached_property
    def _blank(self) -> ConfiguredProduct:
        assert self.definition is not None
        own = self.definition
        day = max(clock.today(own.region.zone), own.document.valid_from or date.min)
        return ConfiguredProduct(own, self.product, {}, day, own.region, own.tables)

    def _form(self, data: Mapping[str, Any] | None = None, **more: Any) -> SchemaForm:
        questions = self._blank.product.questions.items()
        services = {
            _ANSWERS + name: [("any", _("Any service"))]
            for name, q in questions
            if q.type == "service"
        }
        form = SchemaForm(self._schema, data, options=services, **more)
        form.auto_id = "try_%s"
        return form

    @cached_property
    def _schema(self) -> Any:
        return form_schema(self._blank.definition, self.rule, self.product)

    @cached_property
    def signature(self) -> str:
        """Changes whenever the page needs other fields."""
        part = self._blank.product
        asked = (part.questions, part.repair and part.repair.severities, list(part.meters))
        facts = (self.product, self.rule, list(self.rules), asked, list(self._form().fields))
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]

    @property
    def needs_fields(self) -> bool:
        return self.definition is not None and self.signature != self._typed.get("try_signature")

    @cached_property
    def _data(self) -> dict[str, Any]:
        typed = {name: self._typed[name] for name in self._typed}
        if not self.needs_fields:
            return typed
        if typed.get("try_of") != self.product:
            return self._samples()
        wrong = self._form(typed).errors
        return self._samples() | {n: text for n, text in typed.items() if text and n not in wrong}

    def _samples(self) -> dict[str, Any]:
        day, answers = self._blank.priced_on, {}
        with suppress(Refusal):
            answers = first_answers(self._blank)
        for name, question in self._blank.product.questions.items():
            is_typed = question.type in ("text", "address", "service") and not question.served_by
            if is_typed and not question.default:
                answers[name] = {"text": "-", "address": {"street": "-"}}.get(question.type, "any")
        fields = self._form().fields
        menus = {n: f.choices for n, f in fields.items() if isinstance(f, forms.ChoiceField)}
        return {
            **{name: next((v for v, _text in menu if v != ""), "") for name, menu in menus.items()},  # type: ignore[union-attr]
            **{name: each.initial for name, each in fields.items() if each.initial is not None},
            **flatten(answers, _ANSWERS),
            "ordered_at": f"{day}T09:00",
            "delivered_on": str(day + 45 * DAY),
            "opened_at": f"{day}T09:00",
            "restored_at": f"{day + DAY}T09:00",
            "period_start": str(day.replace(month=1, day=1)),
            "started_on": str(day),
            "last_day": str(term_end(day, 6)),
            "quantity": 100,
            "samples.0.in": 100,
            "samples.0.out": 100,
        }

    @cached_property
    def form(self) -> SchemaForm:
        """Unbound, since what is wrong is told beside the result."""
        return self._form(values=self._data)

    @cached_property
    def outcome(self) -> TrialOutcome:
        form, blank, calculator = self._form(self._data), self._blank, CALCULATORS[self.rule]
        typed = form.values().get("answers", {})
        hidden = [_ANSWERS + name for name in guide_for(blank, typed).hidden]
        is_dated = "date" in names_read(blank.product)
        outcome = TrialOutcome(hidden=hidden if is_dated else [*hidden, "date"])
        if wrong := [
            (form.full_label(n), str(e[0])) for n, e in form.errors.items() if n not in hidden
        ]:
            return replace(outcome, obstacles=wrong)
        given = {"product": self.product, "date": blank.priced_on} | form.values(leave_out=hidden)
        example = {"rule": self.rule, "input": as_texts(given)}
        try:
            request = calculator.input.parse(given)
            day = request.date or blank.priced_on
            result = calculator.apply(request, blank.definition, day, blank.region)
        except Refusal as refusal:
            obstacles = [(form.full_label(path), text) for path, text in refusal.by_field.items()]
            refused = example | {"error": refusal.code} if isinstance(refusal, NotOffered) else None
            return replace(outcome, obstacles=obstacles, example=refused)
        figures = list(headline_figures(result, blank.definition.document.currency))
        return replace(
            outcome,
            result=result,
            figures=figures,
            example=example | {"expect": figures_of(result)},
        )


def _one_of(wanted: Any, options: Mapping[str, object]) -> str:
    return str(wanted) if wanted in options else next(iter(options), "")
