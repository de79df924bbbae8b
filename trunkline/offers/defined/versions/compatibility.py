"""What a new version must keep, because orders and services of earlier ones rest on it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.products import Question
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.questions import is_numeric


def breaks_with(earlier: Definition, new: Definition) -> Iterator[DocumentFault]:
    before, now = earlier.document, new.document
    for name in ("currency", "time_zone"):
        if getattr(before, name) != getattr(now, name):
            message = _("This stays %(value)s, as published. For another, make a new offer.")
            yield DocumentFault((name,), message % {"value": getattr(before, name)})
    for key in before.products.keys() & now.products.keys():
        asked, asks = before.products[key].questions, now.products[key].questions
        for name in asked.keys() & asks.keys():
            if _kind(asked[name]) != _kind(asks[name]):
                message = _("Services hold answers of another type. Give this question a new name.")
                yield DocumentFault(("products", key, "questions", name), message)
    for key, part in now.tables.items():
        if part.reaches_running_services and key in before.tables:
            old, table = earlier.tables[key], new.tables[key]
            has_columns = all(
                c in table.columns and table.kind_in(c) is old.kind_in(c) for c in old.columns
            )
            is_ambiguous = len(old.columns) == 1 < len(table.columns)
            if list(old.keys) != list(table.keys) or not has_columns or is_ambiguous:
                message = _("Running services read this table, so it keeps its keys and columns.")
                yield DocumentFault(("tables", key), message)


def _kind(question: Question) -> str:
    return (
        "number" if is_numeric(question) else "text" if question.type == "choice" else question.type
    )
