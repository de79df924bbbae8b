"""A product's optional abilities. Each does nothing until a product overrides it.

An order knows its product, so these cannot import its model. They take the types of orders and
services as parameters, which `Product` fills in.
"""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any, Generic, Protocol

from django_stubs_ext import StrOrPromise
from typing_extensions import TypeVar

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import (
    EarliestDay,
    FormGuide,
    PrintedForm,
    Section,
    VoidTerms,
)
from trunkline.web.pages import Link
from trunkline.web.schema_forms import Options


class OfProduct(Protocol):
    """An order or a service, as far as all products need to know it."""

    # Declared by a model as a field, and read from a record as a text.
    product_key: Any


class PlacedOrder(OfProduct, Protocol):
    effective_on: Any


OrderT = TypeVar("OrderT", bound=PlacedOrder, default=PlacedOrder)
ServiceT = TypeVar("ServiceT", bound=OfProduct, default=OfProduct)


class FormHelp:
    """An order form that does more than its schema says."""

    # Where to order it from a spreadsheet instead.
    from_file: Link | None = None
    # What someone who orders it should know beforehand, and the page where they can act on it.
    advice: tuple[StrOrPromise, Link | None] | None = None
    # The paths of a site's `contact`, `phone` and `email`, unless they stand beside its address.
    contact_fields: Mapping[str, str] = {}
    # The paths of the answers that no second order can have. Ordering again leaves them out.
    once_only: Collection[str] = ()

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        """Menus for fields whose choices are in the database. `typed` is unchecked, by path."""
        return {}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return FormGuide()


class ServiceChanges(Generic[ServiceT]):
    """Being ordered for services that exist, to change or end them."""

    # The keys of the services that it is ordered for. Its schema then has a `service` field.
    acts_on: Collection[str] = ()
    # The keys of the services that it is ordered for in bulk. Its schema then has `services`.
    lists: Collection[str] = ()
    # Whether it begins a new term, in which no line keeps the price that it had.
    begins_term: bool = False

    def applies_to(self, service: ServiceT) -> bool:
        return service.product_key in (*self.acts_on, *self.lists)

    def first_answers(self, service: ServiceT) -> Json:
        """What the form for a service starts with."""
        return {}


class Queueing(Generic[OrderT]):
    """Being ordered while another order is still open."""

    # The keys of the open orders that it can be ordered behind. Its `service` then names one.
    follows: Collection[str] = ()
    # Whether it can be placed while others that can are open for the same service.
    can_queue: bool = False

    def can_follow(self, order: OrderT) -> bool:
        return order.product_key in self.follows


class Reservation(Generic[OrderT]):
    """Holding something scarce, such as capacity, while an order is open."""

    def reserve(self, order: OrderT) -> None:
        """Take what a placed order needs and others compete for, or refuse it."""

    def release(self, order: OrderT) -> None:
        """The order is delivered, cancelled or rejected: give up what is no longer needed."""


class Handover(Generic[OrderT]):
    """The offer's own conditions on accepting, delivering and cancelling an order."""

    # Whether to plan it once more when it is carried out, with the fact `effective_on`.
    is_priced_on_delivery: bool = False
    # The shipped plan of its delivery's steps: "built", "installed", "configured" or "shipped".
    # Left empty, a new service is installed and anything else is configured.
    delivery_plan: str = ""

    def accepted_unless_queried_within(self, tariff: Tariff) -> timedelta | None:
        return None

    def has_appointments(self, order: OrderT) -> bool:
        """Whether staff can book a visit to the site now."""
        return order.effective_on is None

    def is_ready_to_deliver(self, order: OrderT) -> bool:
        return True

    def waits_for(self, order: OrderT) -> OrderT | None:
        """Another order whose outcome this one needs before it can take effect by itself.

        The offer publishes `EffectiveDayCame` again once that is settled.
        """
        return None

    def earliest_delivery(self, order: OrderT) -> EarliestDay | None:
        """When what the order depends on was there. No delivery is dated before that."""
        return None

    def owns_wait(self, order: OrderT) -> bool:
        """Whether the open question or proposal is a step of the offer's, which alone ends it."""
        return False

    def on_declining(self, order: OrderT) -> Phrase | None:
        """What follows if the customer declines the open proposal, where the offer says so."""
        return None

    def void_terms(self, order: OrderT) -> VoidTerms:
        return VoidTerms()

    def contest_until(self, delivered_on: date, tariff: Tariff) -> date | None:
        """If the customer may contest a delivery, it only counts once they have not."""
        return None

    def cancellation_fee(self, order: OrderT, day: date, tariff: Tariff) -> Figure:
        return Figure(amount=ZERO, steps=[Phrase("The offer sets no fee for cancelling this.")])


class Paperwork(Generic[OrderT]):
    """Documents and an order page of the offer's own."""

    order_form = PrintedForm("orders/print/order_form.html", Phrase("Order form"))
    delivery_report = PrintedForm("orders/print/delivery_report.html", Phrase("Delivery report"))
    # Whether a quote gets its order form too, for customers who sign on paper.
    prints_quotes: bool = False

    def overview(self, order: OrderT) -> list[Section] | None:
        """To show beside a plain list of the items, in place of a description of each."""
        return None
