"""A document's text, read and checked in full."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import islice

from django.utils.translation import gettext as _

from trunkline.offers.defined.checking.examples import example_faults
from trunkline.offers.defined.checking.names import formula_faults
from trunkline.offers.defined.checking.structure import structure_faults
from trunkline.offers.defined.checking.trials import trial_faults
from trunkline.offers.defined.document.faults import (
    MOST_FAULTS_TOLD,
    DocumentFault,
    FaultyDocument,
)
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.document.yaml_text import DocumentText
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.formula_places import BUILT_IN, formulas_of, names_read


@dataclass(frozen=True)
class DocumentReview:
    """`definition` is there if the document can be calculated with, whatever its examples say."""

    definition: Definition | None
    faults: list[DocumentFault]

    @property
    def blocking(self) -> list[DocumentFault]:
        return [fault for fault in self.faults if fault.is_blocking]

    def approved(self) -> Definition:
        if self.definition is None or self.blocking:
            raise FaultyDocument(self.blocking)
        return self.definition


def review_document(text: DocumentText, today: date, *, is_quick: bool = False) -> DocumentReview:
    """A review that `is_quick` tries no answers and runs no examples, so it can follow typing."""
    try:
        definition = Definition(document_of(text.tree))
    except FaultyDocument as error:
        return DocumentReview(None, [*map(text.located, error.faults)])
    faults = _first(structure_faults(definition))
    if not any(fault.place[0] == "tables" for fault in faults):
        products = definition.document.products
        faults += _first(each for key in products for each in formula_faults(definition, key))
    if faults:
        return DocumentReview(None, [*map(text.located, faults)])
    faults = [] if is_quick else _first(_in_use(definition, today))
    return DocumentReview(definition, [*map(text.located, faults)])


def _first(faults: Iterator[DocumentFault]) -> list[DocumentFault]:
    return list(islice(faults, MOST_FAULTS_TOLD))


def _in_use(definition: Definition, today: date) -> Iterator[DocumentFault]:
    document = definition.document
    day = max(document.valid_from or today, today)
    for key in document.products:
        yield from trial_faults(definition, key, day)
        yield from _warnings(definition, key)
    yield from example_faults(definition, document.valid_from or today)


def _warnings(definition: Definition, key: str) -> Iterator[DocumentFault]:
    product = definition.document.products[key]
    read = names_read(product)
    known = {name for each in formulas_of(product) if each.kind for name in each.built_in}
    for name in sorted(product.questions.keys() & BUILT_IN.keys() & read & known):
        message = _(
            "In a clause that measures it, “%(name)s” is the measure. Write answer.%(name)s there."
        )
        yield DocumentFault(
            ("products", key, "questions", name), message % {"name": name}, is_blocking=False
        )
    if "service_year" in read and not product.indexation:
        message = _("Without an indexation clause, a running service keeps its first price.")
        yield DocumentFault(("products", key, "lines"), message, is_blocking=False)
