from collections.abc import Mapping
from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.queries import published, tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock, formatting
from trunkline.core.money import minor_digits, trimmed
from trunkline.core.remembering import remembered
from trunkline.orders.prices.contract_terms import PricedCell, contract_terms
from trunkline.orders.prices.models import CELL_SEPARATOR, AgreedPrice
from trunkline.orders.prices.negotiated import Negotiated
from trunkline.orders.products.registry import PRODUCTS, starts_services


def agreed_prices_for(user: User) -> QuerySet[AgreedPrice]:
    return AgreedPrice.visible_to(user).select_related("agreement__customer", "provider")


@remembered
def negotiated_today(agreement: Agreement) -> Negotiated | None:
    """What an order that is priced today gets."""
    if agreement.offer.forbids_agreed_prices:
        return None
    in_force = AgreedPrice.in_force(agreement).order_by("pk")
    prices = tuple(each.terms_under(agreement) for each in in_force)
    return Negotiated(prices=prices) if prices else None


class PriceTargets:
    """What a price can be agreed for on one provider's offer, each by its key."""

    def __init__(self, offer_key: str, provider_id: int | None) -> None:
        self.offer_key, self.provider_id = offer_key, provider_id

    @cached_property
    def products(self) -> Mapping[str, StrOrPromise]:
        own = (each for each in PRODUCTS if each.key.partition(".")[0] == self.offer_key)
        return {each.key: each.name for each in own if starts_services(each)}

    @cached_property
    def lines(self) -> Mapping[str, StrOrPromise]:
        return contract_terms(self.offer_key).lines(self._tariff)

    @cached_property
    def cells(self) -> Mapping[str, PricedCell]:
        cells = contract_terms(self.offer_key).cells(self._tariff)
        return {CELL_SEPARATOR.join(address): cell for address, cell in cells.items()}

    def describe(self, price: AgreedPrice) -> str:
        """A key that the offer no longer has stands as it is."""
        cell = self.cells.get(price.cell) if price.cell else None
        parts = [
            price.product and self.products.get(price.product, price.product),
            price.line and self.lines.get(price.line, price.line),
            f"{cell.table}: {cell.label}" if cell else price.cell,
        ]
        return " · ".join(str(part) for part in parts if part) or _("Everything")

    @cached_property
    def _tariff(self) -> Tariff:
        """The list in force, or else the first to come."""
        series = published(self.offer_key, self.provider_id)
        today = clock.today(OFFERS[self.offer_key].region.zone)
        price_list = series.filter(valid_from__lte=today).first() or series.last()
        assert price_list is not None
        return tariff_of(price_list)


def terms_of(price: AgreedPrice) -> str:
    if price.amount is None:
        return _("%(percent)s%% off") % {"percent": formatting.number(price.percent_off or 0)}
    currency = price.offer.currency
    amount = formatting.number(trimmed(price.amount, keep=minor_digits(currency)))
    if price.line or price.cell:
        return f"{amount} {currency}"
    return _("%(amount)s a month") % {"amount": f"{amount} {currency}"}
