"""What an offer's declaration lacks, found at start-up instead of by its first customer."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator

import holidays
from babel.numbers import is_currency
from django.conf import settings

from trunkline.accounts.offers import OFFERS
from trunkline.billing.deposits.terms import DepositTerms
from trunkline.core.schemas import Label, Schema
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.imports.importers import IMPORTS
from trunkline.integrations.calendar.deadlines import DEADLINES
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.orders.products.registry import Orderable
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.actions import SERVICE_ACTIONS
from trunkline.sla.delivery.terms import DeliveryTerms
from trunkline.sla.tickets.actions import TICKET_ACTIONS
from trunkline.sla.tickets.terms import RepairTerms
from trunkline.usage.formats import RecordFormat
from trunkline.usage.meters.terms import MeterTerms
from trunkline.web.cards import SEARCHED

# As the database holds them.
LONGEST_OFFER_KEY, LONGEST_PRODUCT_KEY = 40, 60

_OF_A_PRODUCT = ("key", "name", "summary", "schema", "vocabulary", "plan")


def faults_of(offer: OfferDeclaration) -> Iterator[str]:
    """Each is a sentence that names the part at fault."""
    yield from _identity_faults(offer)
    yield from _layout_faults(offer)
    yield from _terms_faults(offer)
    yield from _taken_names(offer)
    yield from _unlabelled(offer.terms)
    for rule in offer.rules:
        yield from _key_faults(offer, rule.name, "The rule")
        yield from _unlabelled(rule.input)
    if incomplete := [fault for product in offer.products for fault in _incomplete(product)]:
        yield from incomplete
    else:
        yield from _product_faults(offer)


def _identity_faults(offer: OfferDeclaration) -> Iterator[str]:
    languages = dict(settings.LANGUAGES)
    if not re.fullmatch(rf"[a-z][a-z0-9_]{{0,{LONGEST_OFFER_KEY - 1}}}", offer.key):
        yield f"Its `key` must be up to {LONGEST_OFFER_KEY} small letters, digits and underscores."
    if offer.key in OFFERS.in_code():
        yield "Another offer has its `key`."
    if offer.language not in languages:
        yield f"Its `language` is {offer.language!r}, which is not one of {', '.join(languages)}."
    if not is_currency(offer.currency):
        yield f"Its `currency` is {offer.currency!r}, which is no ISO code such as EUR."
    if not hasattr(holidays, offer.region.country):
        yield f"No holidays are known for {offer.region.country!r}, the country of its `region`."


def _layout_faults(offer: OfferDeclaration) -> Iterator[str]:
    folders = sorted(offer.layout.bundled.glob("????-??-??"))
    if not folders:
        yield f"{offer.layout.bundled} has no folder of prices, named by its first day: 2026-01-01."
    for key in offer.layout.grids if folders else ():
        if not any((folder / f"{key}.csv").exists() for folder in folders):
            yield f"The table {key!r} has no figures: {folders[0] / key}.csv is missing."


def _terms_faults(offer: OfferDeclaration) -> Iterator[str]:
    for terms in offer.delivery.values():
        yield from _lacking(terms, DeliveryTerms, "schedule", "penalty")
    for repairs in offer.repairs.values():
        yield from _lacking(
            repairs, RepairTerms, "causes", "target", "repair_penalty", "availability"
        )
    for meters in offer.meters.values():
        yield from _lacking(meters, MeterTerms, "meters", "charges")
    if offer.deposit:
        yield from _lacking(offer.deposit, DepositTerms, "rules", "monthly_ordered")
    if offer.usage:
        yield from _lacking(offer.usage, RecordFormat, "inputs", "missing", "columns")


def _lacking(part: object, base: type, *names: str) -> Iterator[str]:
    if isinstance(part, type):
        yield f"Give an instance of {part.__name__}, not the class."
        return
    for name in names:
        if not hasattr(part, name) or (
            hasattr(base, name) and getattr(type(part), name, None) is getattr(base, name)
        ):
            yield f"{type(part).__name__} lacks `{name}`."


def _taken_names(offer: OfferDeclaration) -> Iterator[str]:
    """These are shared by all offers, as they appear in addresses."""
    for field, steps, existing in (
        ("order_steps", offer.order_steps, ORDER_ACTIONS),
        ("service_steps", offer.service_steps, SERVICE_ACTIONS),
        ("ticket_steps", offer.ticket_steps, TICKET_ACTIONS),
    ):
        yield from _taken(field, [step.name for step in steps], {each.name for each in existing})
    yield from _taken("importers", [importer.key for importer in offer.importers], IMPORTS.keys())
    yield from _taken("searched", offer.searched, SEARCHED.keys())
    yield from _taken("deadlines", offer.deadlines, DEADLINES.keys())
    yield from _taken("rules", [rule.name for rule in offer.rules], ())


def _taken(field: str, names: Iterable[str], existing: Container[str]) -> Iterator[str]:
    for name, count in Counter(iter(names)).items():
        if count > 1 or name in existing:
            yield f"In `{field}`, {name!r} is taken."


def _incomplete(product: object) -> Iterator[str]:
    if not (isinstance(product, type) and issubclass(product, Orderable)):
        yield f"`products` takes subclasses of Product, and {product!r} is none."
        return
    for name in _OF_A_PRODUCT:
        if not hasattr(product, name) or name in product.__abstractmethods__:
            yield f"{product.__name__} lacks `{name}`."


def _product_faults(offer: OfferDeclaration) -> Iterator[str]:
    keys = [*(product.key for product in offer.products), *offer.parts]
    yield from _taken("products", [product.key for product in offer.products], ())
    for key in keys:
        yield from _key_faults(offer, key, "The product")
    yield from _unknown("`delivery`", offer.delivery, keys)
    yield from _unknown("`repairs`", offer.repairs, keys)
    yield from _unknown("`meters`", offer.meters, keys)
    for product in offer.products:
        name = product.__name__
        yield from _unlabelled(product.schema)
        for attribute, field in (
            ("acts_on", "service"),
            ("follows", "service"),
            ("lists", "services"),
        ):
            named = getattr(product, attribute)
            yield from _unknown(f"{name}.{attribute}", named, keys)
            if named and field not in product.schema.model_fields:
                yield f"{name} has `{attribute}`, so its schema needs a field `{field}`."
        # A notice takes effect by itself, on the day that its plan names.
        is_delivered = product.kind is not OrderKind.TERMINATION
        if is_delivered and product.vocabulary.has_due_date and product.key not in offer.delivery:
            yield (
                f"{name} has no terms in `delivery`. If it has no due date, "
                "say has_due_date=False in its vocabulary."
            )


def _key_faults(offer: OfferDeclaration, key: str, what: str) -> Iterator[str]:
    if not key.startswith(f"{offer.key}.") or len(key) > LONGEST_PRODUCT_KEY:
        yield (
            f"{what} {key!r} needs a key that starts with '{offer.key}.' "
            f"and has at most {LONGEST_PRODUCT_KEY} characters."
        )


def _unknown(place: str, named: Iterable[str], keys: Container[str]) -> Iterator[str]:
    for key in named:
        if key not in keys:
            yield f"{place} names {key!r}, which is none of its products or parts."


def _unlabelled(schema: type[Schema]) -> Iterator[str]:
    for name, field in schema.model_fields.items():
        if not any(isinstance(entry, Label) for entry in field.metadata):
            yield f"{schema.__name__}.{name} has no Label."
