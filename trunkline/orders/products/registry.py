"""All products, as the code that handles orders of any of them sees them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, Self

from django_stubs_ext import StrOrPromise
from typing_extensions import TypeVar

from trunkline.accounts.models import Agreement
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.tariff import Tariff
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products import abilities
from trunkline.orders.products.vocabulary import OrderKind, Section, Vocabulary

# Code that serves all products cannot know these, so they default to anything.
RequestT = TypeVar("RequestT", bound=Schema, default=Any)
OrderT = TypeVar("OrderT", bound=abilities.PlacedOrder, default=Any)
ServiceT = TypeVar("ServiceT", bound=abilities.OfProduct, default=Any)


class Orderable(
    abilities.FormHelp,
    abilities.ServiceChanges[ServiceT],
    abilities.Queueing[OrderT],
    abilities.Reservation[OrderT],
    abilities.Handover[OrderT],
    abilities.Paperwork[OrderT],
    Generic[RequestT, OrderT, ServiceT],
    ABC,
):
    """Any product. An offer subclasses `Product`, which adds the types of what it handles."""

    # The offer's key, a dot, and the product's own name.
    key: str
    name: StrOrPromise
    summary: StrOrPromise
    schema: type[RequestT]
    vocabulary: Vocabulary
    kind: OrderKind = OrderKind.CREATION
    # Whether only the provider enters its orders, on terms that were agreed first.
    is_negotiated: bool = False
    # One that is withdrawn is offered to nobody. Its quotes, orders and services run on.
    is_on_sale: bool = True
    # Whether its offer bills its services' monthly fees itself, in place of a line for each.
    has_own_billing: bool = False
    # How the offer itself may change the monthly fees that were accepted. It stands by the price.
    variation: Phrase | None = None

    def in_version(self, price_list_id: int | None) -> Self:
        """The product as that price list has it, where its questions differ between them."""
        return self

    def is_varied(self, accepted: Json, planned: Json) -> bool:
        """Whether that `variation` has changed the price between these two specifications."""
        return self.variation is not None

    def answers_in(self, specification: Json) -> Json:
        """What a running service is, as far as possible in the words of the order form."""
        return specification

    @abstractmethod
    def plan(self, request: RequestT, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        """What a request comes to. `facts` is empty unless it was planned before."""

    @abstractmethod
    def describe(self, specification: Json) -> list[Section]:
        """What pages and documents say of a service that bears this product's key."""


PRODUCTS = Registry[Orderable]()


def has_own_billing(product_key: str) -> bool:
    return product_key in PRODUCTS and PRODUCTS[product_key].has_own_billing


def starts_services(product: Orderable) -> bool:
    return product.kind in (OrderKind.CREATION, OrderKind.MIGRATION) and not product.acts_on


def products_of(offer_key: str) -> list[Orderable]:
    return [
        product for product in self_service_products() if product.key.partition(".")[0] == offer_key
    ]


def self_service_products() -> list[Orderable]:
    return [product for product in PRODUCTS if product.is_on_sale and not product.is_negotiated]


def product_choices() -> list[tuple[str, str]]:
    """Those that start services, each under its offer's name."""
    return [
        (product.key, full_name(product))
        for product in PRODUCTS
        if product.kind is OrderKind.CREATION
    ]


def full_name(product: Orderable) -> str:
    return f"{OFFERS[product.key.partition('.')[0]].name} · {product.name}"


# For what is only ever part of another product: it has a description, but no order form.
DESCRIPTIONS = Registry[Callable[[Json], list[Section]]]()


def describe(product_key: str, specification: Json) -> list[Section]:
    return (DESCRIPTIONS.get(product_key) or PRODUCTS[product_key].describe)(specification)
