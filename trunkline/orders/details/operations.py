"""Editing what bears on no price. The timeline says what each value was before."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor
from trunkline.accounts.custom_fields.forms import with_values
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.custom_fields.queries import fields_on
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.orders.corrections.effects import change_of
from trunkline.orders.corrections.terms import Detail, correction_terms, details_of
from trunkline.orders.details.circuit_ids import checked_circuit_id
from trunkline.orders.details.specifications import details_on, with_edits, with_texts
from trunkline.orders.models import Order, OrderItem, ReplacedVersion, Service, ServiceVersion
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.orders.ordering.items import store_plan, with_works
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.plans import Json
from trunkline.orders.quotes.pricing import plan_again, quote_request, require_details
from trunkline.orders.services.events import ServicesCorrected
from trunkline.orders.services.operations import follow_versions

MOST_DETAILS = 100
NOTES = {
    "customer_reference": _("Customer's reference"),
    "cost_centre": _("Cost centre"),
    "site_contact": _("Contact on site"),
    "circuit_id": _("Circuit id"),
}

EDIT_ORDER = Transition(Permission.PROCESS, STANDING)
EDIT_SERVICE = Transition(Permission.PROCESS, None)


def details_of_order(order: Order) -> list[Detail]:
    """Those of its answers that its offer lets staff edit on a service. None once delivered."""
    if not order.is_under_way or order.is_billed:
        return []
    terms, editable = correction_terms(order.agreement.offer_key), set()
    for item in order.items.filter(parent=None, service=None)[:1]:
        details = terms.details(item.product_key, item.specification)
        editable = {each.path.rpartition(".")[2] for each in details}
    answers = details_of(quote_request(order))
    return [each for each in answers if each.path.rpartition(".")[2] in editable][:MOST_DETAILS]


@transaction.atomic
def edit_order(
    *,
    actor: Actor,
    order: Order,
    reason: str,
    details: Mapping[str, str] | None = None,
    custom_fields: Json | None = None,
    **notes: str,
) -> None:
    """`notes` are its `customer_reference`, `cost_centre` and `site_contact`."""
    EDIT_ORDER.begin(actor, order)
    changes, edits = list(_set_notes(order, notes)), _edits(details_of_order(order), details)
    if edits:
        order.answers = with_texts(order.answers, {each.path: new for each, new in edits})
        _checked(lambda: require_details(quote_request(order)))
        plan = with_works(order, plan_again(order, order.facts))
        store_plan(order, AcceptedPrice(order).hold(plan))
    order.keywords = _with_new_words(order.keywords, changes)
    _finish(actor, order, changes, edits, custom_fields, reason)


@transaction.atomic
def edit_service(
    *,
    actor: Actor,
    service: Service,
    reason: str,
    details: Mapping[str, str] | None = None,
    custom_fields: Json | None = None,
    **notes: str,
) -> None:
    """`notes` are those of an order, and its `circuit_id`. Later invoices have the new ones."""
    EDIT_SERVICE.begin(actor, service)
    if "circuit_id" in notes:
        notes["circuit_id"] = checked_circuit_id(notes["circuit_id"], service)
    changes = list(_set_notes(service, notes))
    edits = _edits(details_on(service), details) if details else []
    if edits:
        _edit_specifications(service, edits)
    texts = [*changes, *((each.label, each.value, new) for each, new in edits)]
    service.keywords = _with_new_words(service.keywords, texts)
    _finish(actor, service, changes, edits, custom_fields, reason)
    if edits or any(label is NOTES["customer_reference"] for label, _old, _new in changes):
        follow_versions(service)


_Change = tuple[object, str, str]


def _set_notes(record: Order | Service, notes: Mapping[str, str]) -> Iterator[_Change]:
    for name, text in notes.items():
        if (old := getattr(record, name)) != text:
            setattr(record, name, text)
            yield NOTES[name], old, text


def _edits(details: list[Detail], given: Mapping[str, str] | None) -> list[tuple[Detail, str]]:
    typed = given or {}
    return [(e, typed[e.path]) for e in details if typed.get(e.path, e.value) != e.value]


def _checked(check: Any) -> None:
    """A refusal names the form's field."""
    try:
        check()
    except InvalidFields as refusal:
        faults = {f"details.{path}": text for path, text in refusal.by_field.items()}
        raise InvalidFields(faults) from None


def _edit_specifications(service: Service, edits: list[tuple[Detail, str]]) -> None:
    """In all of its present customer's versions, and in its parts and orders, which repeat them."""
    by_label = {str(each.label): (each.value, new) for each, new in edits}
    edited = with_edits(service, service.latest_version.specification, by_label)
    terms = correction_terms(service.agreement.offer_key)
    _checked(lambda: terms.check_details(service.product_key, edited))
    customer = service.agreement.customer_id
    for each in [service, *service.children.select_for_update(no_key=True).order_by("pk")]:
        versions = ServiceVersion.objects.filter(service=each, agreement__customer=customer)
        rows: list[Any] = [
            *versions,
            *ReplacedVersion.objects.filter(version__in=versions),
            *OrderItem.objects.filter(service=each, order__agreement__customer=customer),
        ]
        for row in rows:
            row.specification = with_edits(each, row.specification, by_label)
            if isinstance(row, OrderItem):
                row.label = _relabelled(row.label, by_label)
            row.save()
        each.label = _relabelled(each.label, by_label)
        each.save(update_fields=["label"])
    service.forget_versions()
    publish(ServicesCorrected(agreement_id=service.agreement_id, since=service.watched_from))


def _relabelled(label: Phrase, edits: Mapping[str, tuple[str, str]]) -> Phrase:
    """A label may name a town. It is changed only where that leaves no doubt which."""

    def replaced(value: Any, old: str, new: str) -> Any:
        if isinstance(value, dict):
            return {name: replaced(each, old, new) for name, each in value.items()}
        if value == ["text", old]:
            return ["text", new]
        return [replaced(each, old, new) for each in value] if isinstance(value, list) else value

    stored = label.to_json()
    for old, new in edits.values():
        if old and new and str(label).count(old) == 1:
            stored = replaced(stored, old, new)
    return Phrase.from_json(stored)


def _with_new_words(keywords: str, changes: list[_Change]) -> str:
    for label, old, new in changes:
        if label is not NOTES["customer_reference"]:
            keywords = f"{f' {keywords} '.replace(f' {old} ', ' ', 1) if old else keywords} {new}"
    return " ".join(keywords.split())


def _finish(
    actor: Actor,
    record: Order | Service,
    changes: list[_Change],
    edits: list[tuple[Detail, str]],
    custom_fields: Json | None,
    reason: str,
) -> None:
    shared = [*changes, *((each.label, each.value, new) for each, new in edits)]
    internal: list[_Change] = []
    for field, old, new in _set_custom_fields(record, custom_fields or {}):
        (shared if field.is_shown else internal).append((field.label, old, new))
    if not (shared or internal):
        raise InvalidInput(_("This changes nothing."))
    record.save()
    for told, is_private in ((shared, False), (internal, True)):
        if told:
            listed = [change_of(label, old or None, new or None) for label, old, new in told]
            sentence = Phrase("Details edited. {changes}", changes=listed)
            timeline.record(record, actor, sentence, remark=reason, private=is_private)


def _set_custom_fields(record: Any, given: Json) -> list[tuple[CustomField, str, str]]:
    """What has changed, as it is stored, since a timeline is read in any language."""
    fields = [each for each in fields_on(type(record)) if each.key in given] if given else []
    old = record.custom_fields
    new = record.custom_fields = with_values(old, {each.key: given[each.key] for each in fields})
    return [
        (each, _worded(each, old), _worded(each, new))
        for each in fields
        if old.get(each.key) != new.get(each.key)
    ]


def _worded(field: CustomField, values: Json) -> Any:
    value = values.get(field.key, "")
    return (Phrase("yes") if value else Phrase("no")) if isinstance(value, bool) else value
