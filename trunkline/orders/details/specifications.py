"""Editing the texts in a specification that bear on no price, such as a contact on site."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from trunkline.orders.corrections.terms import Detail, correction_terms
from trunkline.orders.models import Service
from trunkline.orders.plans import Json


def details_on(service: Service) -> list[Detail]:
    terms = correction_terms(service.agreement.offer_key)
    return terms.details(service.product_key, service.latest_version.specification)


def with_texts(tree: Json, texts: Mapping[str, str]) -> Json:
    """A copy with these texts, each at its dotted path."""
    edited = deepcopy(tree)
    for path, text in texts.items():
        *parents, name = path.split(".")
        holder: Any = edited
        for step in parents:
            holder = holder[int(step)] if isinstance(holder, list) else holder.setdefault(step, {})
        holder[name] = text
    return edited


def with_edits(service: Service, specification: Json, edits: Mapping[str, tuple[str, str]]) -> Json:
    """`edits` are the old and the new text by label. A version with another text keeps its own."""
    details = correction_terms(service.agreement.offer_key).details(
        service.product_key, specification
    )
    texts = {
        each.path: edit[1]
        for each in details
        if (edit := edits.get(str(each.label))) and edit[0] == each.value
    }
    return with_texts(specification, texts) if texts else specification


def with_details_of(service: Service, specification: Json) -> Json:
    """For a first version that is planned again from the order's answers."""
    terms = correction_terms(service.agreement.offer_key)
    kept = {str(each.label): each.value for each in details_on(service)}
    texts = {
        each.path: kept[str(each.label)]
        for each in terms.details(service.product_key, specification)
        if kept.get(str(each.label), each.value) != each.value
    }
    return with_texts(specification, texts)
