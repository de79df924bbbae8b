"""Pricing a request. The live price, the quote and the order all come from here."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.core.errors import InvalidFields, Refusal
from trunkline.core.figures import total_of
from trunkline.core.schemas import Schema
from trunkline.orders.models import Order
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.registry import Orderable


@dataclass(frozen=True)
class Pricing:
    request: Schema
    plan: Plan
    price_list: PriceList
    is_from_quote: bool

    @property
    def one_off(self) -> Decimal:
        return total_of(self.plan.lines, "one_off")

    @property
    def monthly(self) -> Decimal:
        return total_of(self.plan.lines, "monthly")


def price(
    agreement: Agreement, product: Orderable, answers: Json, quote: Order | None = None
) -> Pricing:
    """At today's prices, unless these are the choices of a quote that is still valid."""
    price_list, facts = None, {}
    if quote and quote.is_valid_quote and _are_choices_of(quote, answers):
        price_list, facts = quote.price_list, quote.facts
    is_from_quote = price_list is not None
    price_list = price_list or price_list_on(agreement.offer_key, agreement.today)
    product = product.in_version(price_list.pk)
    request = product.schema.parse(answers)
    plan = product.plan(request, agreement, tariff_of(price_list), facts)
    return Pricing(request, plan, price_list, is_from_quote)


def quote_request(order: Order) -> Schema:
    return order.product.schema.parse(order.answers)


def plan_again(order: Order, facts: Json) -> Plan:
    """The same request on the same price list, with other facts."""
    return order.product.plan(quote_request(order), order.agreement, order.tariff, facts)


def require_details(request: Schema) -> None:
    missing = [path for path, label, value in request.answers() if label.needed and not value]
    if missing:
        raise InvalidFields(dict.fromkeys(missing, _("This is needed to place the order.")))


def _are_choices_of(quote: Order, answers: Json) -> bool:
    try:
        request = quote.product.schema.parse(answers)
    except Refusal:
        # They may answer the questions of a later version.
        return False
    return _choices(request) == _choices(quote_request(quote))


def _choices(request: Schema) -> dict[str, object]:
    return {path: value for path, label, value in request.answers() if not label.detail}
