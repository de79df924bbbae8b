"""What an offer says of negotiating its prices, and of its services' terms."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Address, Tariff
from trunkline.core.errors import NotOffered
from trunkline.core.figures import PriceLine, Recurrence
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable


class PricedCell(NamedTuple):
    """A figure of a price list for which a price can be agreed."""

    table: StrOrPromise
    label: str
    value: Decimal


class ListedLine(NamedTuple):
    """A line of a product's price, which has a fixed `amount` or else a `formula`."""

    product_key: str
    key: str
    label: StrOrPromise
    recurrence: Recurrence
    amount: Decimal | None
    formula: str


class ListedTerms(NamedTuple):
    """A service as some price list has it: its specification and its recurring lines."""

    specification: Json
    lines: list[PriceLine]


class ContractTerms:
    """An offer overrides what it has. Without any, its products still take agreed prices."""

    # The lines for which a price can be agreed, by their keys or the part before a dot.
    line_names: Mapping[str, StrOrPromise] = {}
    # The tables that orders are priced from. None stands for all that hold money.
    price_tables: Collection[str] | None = None
    # The rows of those that price something else, such as a wasted visit.
    other_rows: Collection[str] = ()
    # Whether it overrides `renewed`.
    has_renewals = False

    def lines(self, tariff: Tariff) -> Mapping[str, StrOrPromise]:
        return self.line_names

    def cells(self, tariff: Tariff) -> Mapping[Address, PricedCell]:
        return {
            (key, row, column): PricedCell(
                grid.title,
                f"{grid.rows[row]}, {grid.column(column).label}",
                tariff.value(key, row, column),
            )
            for grid in tariff.layout.grids.values()
            if self.price_tables is None or grid.key in self.price_tables
            for key, row, column in grid.addresses()
            if grid.column(column).is_money
            and row not in self.other_rows
            and tariff.has(key, row, column)
        }

    def listed_lines(self, tariff: Tariff) -> list[ListedLine]:
        """For an offer whose lines are data, and so are a part of its price list."""
        return []

    def with_fees(self, specification: Json, lines: Sequence[PriceLine]) -> Json:
        """For an offer that keeps its fees in the specification too."""
        return specification

    def with_term(self, product: Orderable, answers: Json, months: int) -> Json | None:
        """The same request for another term. None if the product has no choice of term."""
        return None

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        """A running service on another price list, from that day."""
        raise NotOffered(_("This offer's services stay on the price list of their order."))

    def renewed(
        self, version: ServiceVersion, tariff: Tariff, day: date, months: int
    ) -> ListedTerms:
        """The same, with a new term that begins on that day."""
        raise NotOffered(_("This service has no term to renew."))

    def can_renew(self, service: Service) -> bool:
        """Whether to offer staff a renewal quote for it."""
        return self.has_renewals

    def renews_for(self, service: Service) -> int:
        """The months by which its term renews itself, if it does."""
        return 0

    def last_day_for_notice(self, service: Service, last_day: date, tariff: Tariff) -> date:
        """For a notice that ends the service after that day. `tariff` is today's."""
        return last_day

    def why_no_rise(self, service: Service, day: date) -> Phrase | None:
        """What in the offer itself keeps the provider from raising its price on that day."""
        return None


CONTRACT_TERMS = Registry[ContractTerms]()
_PLAIN = ContractTerms()


def contract_terms(offer_key: str) -> ContractTerms:
    return CONTRACT_TERMS.get(offer_key) or _PLAIN
