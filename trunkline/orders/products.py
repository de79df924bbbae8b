"""What an offer implements so that something of its own can be ordered."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.orders.plans import Json, Plan
from trunkline.web.pages import Link
from trunkline.web.schema_forms import Options

if TYPE_CHECKING:
    from trunkline.orders.models import Order, Service


class OrderKind(models.TextChoices):
    CREATION = "creation", _("Creation")
    MIGRATION = "migration", _("Migration")
    MODIFICATION = "modification", _("Modification")
    TERMINATION = "termination", _("Termination")


class Term(NamedTuple):
    """An offer's own word for something, with a short gloss."""

    word: StrOrPromise
    gloss: StrOrPromise


class Vocabulary(NamedTuple):
    clock_start: Term
    due: Term
    delivery: Term
    starts_on_acceptance: bool = False
    # There is no due date until both sides agree on one, and no delivery before it.
    is_date_agreed: bool = False
    has_due_date: bool = True


class PrintedForm(NamedTuple):
    template: str
    title: Phrase


class Section(NamedTuple):
    """A `figure` is HTML, for a drawing or a table that takes the whole width."""

    title: StrOrPromise
    rows: list[tuple[StrOrPromise, object]]
    figure: str = ""


@dataclass(frozen=True)
class FormGuide:
    """Given the answers so far: which fields do not apply, which choices are still open, and what
    to put in a field that the customer has not filled themselves. `refreshed` are the menus whose
    entries depend on what is typed, with a * for any row.
    """

    hidden: Collection[str] = ()
    allowed: Mapping[str, list[str]] = field(default_factory=dict)
    suggested: Mapping[str, str] = field(default_factory=dict)
    refreshed: Collection[str] = ()


class Product(Protocol):
    """`key` is the offer's key, a dot, and the product's own name. Subclass it for the defaults."""

    key: str
    name: StrOrPromise
    summary: StrOrPromise
    schema: type[Schema]
    vocabulary: Vocabulary
    order_form: PrintedForm = PrintedForm("orders/print/order_form.html", Phrase("Order form"))
    delivery_report: PrintedForm = PrintedForm(
        "orders/print/delivery_report.html", Phrase("Delivery report")
    )
    # Whether a quote gets its order form too, for customers who sign on paper.
    prints_quotes: bool = False
    kind: OrderKind = OrderKind.CREATION
    # Whether only the provider enters its orders, on terms that were agreed first.
    is_negotiated: bool = False
    # The keys of the services that it is ordered for. Its schema then has a `service` field.
    acts_on: Collection[str] = ()
    # The keys of the services that it is ordered for in bulk. Its schema then has `services`.
    lists: Collection[str] = ()
    # Whether its offer bills its services' monthly fees itself, in place of a line for each.
    has_own_billing: bool = False
    # Where to order it from a spreadsheet instead.
    from_file: Link | None = None
    # The keys of the open orders that it can be ordered behind. Its `service` then names one.
    follows: Collection[str] = ()
    # Whether it can be placed while others that can are open for the same service.
    can_queue: bool = False
    # Whether to plan it once more when it is carried out, with the fact `effective_on`.
    is_priced_on_delivery: bool = False

    def applies_to(self, service: "Service") -> bool:
        return service.product_key in (*self.acts_on, *self.lists)

    def can_follow(self, order: "Order") -> bool:
        return order.product_key in self.follows

    def first_answers(self, service: "Service") -> Json:
        """What the form for a service starts with."""
        return {}

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        """Menus for fields whose choices are in the database. `typed` is unchecked, by path."""
        return {}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return FormGuide()

    def plan(self, request: Any, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        """`facts` is empty unless the request was planned before."""

    def describe(self, specification: Json) -> list[Section]:
        """For a product whose services bear its own key."""
        return []

    def overview(self, order: "Order") -> list[Section] | None:
        """To show beside a plain list of the items, in place of a description of each."""
        return None

    def cancellation_fee(self, order: "Order", day: date, tariff: Tariff) -> Figure: ...

    def reserve(self, order: "Order") -> None:
        """Take what a placed order needs and others compete for, or refuse it."""
        return

    def is_ready_to_deliver(self, order: "Order") -> bool:
        return True

    def release(self, order: "Order") -> None:
        """The order is delivered, cancelled or rejected: give up what is no longer needed."""
        return

    def accepted_unless_queried_within(self, tariff: Tariff) -> timedelta | None:
        return None

    def contest_until(self, delivered_on: date, tariff: Tariff) -> date | None:
        """If the customer may contest a delivery, it only counts once they have not."""
        return None


PRODUCTS = Registry[Product]()


def has_own_billing(product_key: str) -> bool:
    return product_key in PRODUCTS and PRODUCTS[product_key].has_own_billing


def products_of(offer_key: str) -> list[Product]:
    return [
        product for product in self_service_products() if product.key.partition(".")[0] == offer_key
    ]


def self_service_products() -> list[Product]:
    return [product for product in PRODUCTS if not product.is_negotiated]


# For what is only ever part of another product: it has a description, but no order form.
DESCRIPTIONS = Registry[Callable[[Json], list[Section]]]()


def describe(product_key: str, specification: Json) -> list[Section]:
    return (DESCRIPTIONS.get(product_key) or PRODUCTS[product_key].describe)(specification)
