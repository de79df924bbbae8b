"""Pricing a request. The live price, the quote and the order all come from here."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_for, tariff_of
from trunkline.core.errors import InvalidFields, Refusal
from trunkline.core.figures import total_of
from trunkline.core.money import minor_digits
from trunkline.core.schemas import Schema
from trunkline.orders.models import Order
from trunkline.orders.plans import Json, Plan
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.prices.planning import negotiated_plan
from trunkline.orders.prices.queries import negotiated_today
from trunkline.orders.prices.ramps import ScheduleRow, schedule_of, value_of
from trunkline.orders.products.registry import Orderable


@dataclass(frozen=True)
class Pricing:
    request: Schema
    plan: Plan
    price_list: PriceList
    is_from_quote: bool
    negotiated: Negotiated | None = None

    @property
    def schedule(self) -> list[ScheduleRow]:
        if not (self.negotiated and self.negotiated.ramp):
            return []
        lines = (line for item in self.plan.items for line in item.lines)
        return schedule_of(
            self.negotiated.ramp, lines, minor_digits(self.price_list.offer.currency)
        )

    @property
    def one_off(self) -> Decimal:
        return total_of(self.plan.lines, "one_off")

    @property
    def monthly(self) -> Decimal:
        return total_of(self.plan.lines, "monthly")

    @property
    def months(self) -> int:
        return max((item.commitment_months for item in self.plan.items), default=0)

    @property
    def value(self) -> Decimal:
        """All that is paid in its term."""
        lines = [line for item in self.plan.items for line in item.lines]
        ramp = self.negotiated.ramp if self.negotiated else ()
        return value_of(lines, self.months, ramp, minor_digits(self.price_list.offer.currency))


def price(
    agreement: Agreement, product: Orderable, answers: Json, quote: Order | None = None
) -> Pricing:
    """At today's prices, unless these are the choices of a quote that is still valid."""
    if quote and quote.price_list and quote.is_valid_quote and _are_choices_of(quote, answers):
        is_from_quote, price_list = True, quote.price_list
        facts, negotiated = quote.facts, quote.negotiated
    else:
        is_from_quote, price_list = False, price_list_for(agreement)
        facts, negotiated = {}, negotiated_today(agreement)
    product = product.in_version(price_list.pk)
    request = product.schema.parse(answers)
    plan = negotiated_plan(product, request, agreement, tariff_of(price_list), facts, negotiated)
    return Pricing(request, plan, price_list, is_from_quote, negotiated)


def quote_request(order: Order) -> Schema:
    return order.product.schema.parse(order.answers)


def plan_again(order: Order, facts: Json) -> Plan:
    """The same request on the same price list and agreed prices, with other facts."""
    request, agreement = quote_request(order), order.agreement
    return negotiated_plan(order.product, request, agreement, order.tariff, facts, order.negotiated)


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
