"""What an offer implements so that something of its own can be ordered."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.core.schema_forms import Options
from trunkline.core.schemas import Schema

if TYPE_CHECKING:
    from trunkline.orders.models import Order

Json = dict[str, Any]


class Term(NamedTuple):
    """An offer's own word for something, with a short gloss."""

    word: StrOrPromise
    gloss: StrOrPromise


class Vocabulary(NamedTuple):
    clock_start: Term
    due: Term
    delivery: Term
    starts_on_acceptance: bool = False


class Form(NamedTuple):
    template: str
    title: Phrase


class Section(NamedTuple):
    title: StrOrPromise
    rows: list[tuple[StrOrPromise, object]]


@dataclass(frozen=True)
class Guide:
    """Given the answers so far: which fields do not apply, which choices are still open, and what
    to put in a field that the customer has not filled themselves.
    """

    hidden: Collection[str] = ()
    allowed: Mapping[str, list[str]] = field(default_factory=dict)
    suggested: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PlannedItem:
    """One future service. `parent` is the index of an earlier item of the same plan.

    `product_key` is for a part that has terms of its own; otherwise it is the order's.
    """

    label: Phrase
    specification: Json
    lines: list[PriceLine]
    commitment_months: int
    parent: int | None = None
    product_key: str = ""


@dataclass(frozen=True)
class Plan:
    """What a request comes to.

    `facts` are what the product looked up or was told (a distance, a spend band). They are kept
    with the order and handed back whenever it is planned again, so that its price holds.
    `checks` are what staff must confirm before they accept; `notes` go beside the price. A plan
    that `awaits_price` can be a quote, for staff to complete, but not an order.
    """

    label: Phrase
    items: list[PlannedItem]
    facts: Json
    checks: list[Phrase] = field(default_factory=list)
    notes: list[Phrase] = field(default_factory=list)
    awaits_price: bool = False

    @property
    def lines(self) -> list[PriceLine]:
        return [line for item in self.items for line in item.lines]


class Product(Protocol):
    """`key` is the offer's key, a dot, and the product's own name. Subclass it for the defaults."""

    key: str
    name: StrOrPromise
    summary: StrOrPromise
    schema: type[Schema]
    vocabulary: Vocabulary
    order_form: Form = Form("orders/print/order_form.html", Phrase("Order form"))
    delivery_report: Form = Form("orders/print/delivery_report.html", Phrase("Delivery report"))
    # Whether a quote gets its order form too, for customers who sign on paper.
    prints_quotes: bool = False

    def options(self, agreement: Agreement) -> Mapping[str, Options]:
        """Menus for fields whose choices are in the database."""
        return {}

    def guide(self, answers: Json, agreement: Agreement) -> Guide:
        return Guide()

    def plan(self, request: Any, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        """`facts` is empty unless the request was planned before."""

    def describe(self, specification: Json) -> list[Section]: ...

    def cancellation_fee(self, order: "Order", day: date, tariff: Tariff) -> Figure: ...

    def reserve(self, order: "Order") -> None:
        """Take what a placed order needs and others compete for, or refuse it."""
        return

    def accepted_unless_queried_within(self, tariff: Tariff) -> timedelta | None:
        return None

    def contest_until(self, delivered_on: date, tariff: Tariff) -> date | None:
        """If the customer may contest a delivery, it only counts once they have not."""
        return None


PRODUCTS = Registry[Product]()


def products_of(offer_key: str) -> list[Product]:
    return [product for product in PRODUCTS if product.key.partition(".")[0] == offer_key]


# For what is only ever part of another product: it has a description, but no order form.
DESCRIPTIONS = Registry[Callable[[Json], list[Section]]]()


def describe(product_key: str, specification: Json) -> list[Section]:
    return (DESCRIPTIONS.get(product_key) or PRODUCTS[product_key].describe)(specification)
