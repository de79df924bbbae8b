"""TMF620's prices: the price lists in force for the caller, and what was agreed with them."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import NamedTuple

from trunkline.accounts.models import User
from trunkline.accounts.queries import offers_of
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import in_force_for, tariff_of
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.integrations.tmf.endpoints import ListedResource
from trunkline.integrations.tmf.values import CATALOG, link, money_in
from trunkline.orders.models import AgreedPrice
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import ListedLine, contract_terms
from trunkline.orders.prices.queries import PriceTargets, agreed_prices_for, terms_of
from trunkline.orders.products.registry import Orderable

_PERIODS = {"monthly": "month", "yearly": "year"}


class _Price(NamedTuple):
    """`applies_to` is an offer's key or a product's. A table's single figures have none."""

    resource: Json
    applies_to: str = ""


class ProductOfferingPrices(ListedResource):
    api, name = CATALOG, "productOfferingPrice"
    attributes = (
        *(
            "name",
            "description",
            "version",
            "isBundle",
            "lifecycleStatus",
            "lastUpdate",
            "validFor",
        ),
        *("priceType", "price", "percentage", "bundledPopRelationship", "pricingLogicAlgorithm"),
        *("recurringChargePeriodType", "recurringChargePeriodLength"),
    )
    filters = ("id", "href", "name", "version", "isBundle", "lifecycleStatus", "priceType")

    def every(self, user: User) -> Iterator[Json]:
        return (each.resource for each in _prices(user))


def price_links(user: User) -> Callable[[Orderable], list[Json]]:
    prices = [each for each in _prices(user) if each.applies_to]
    return lambda product: [
        {name: each.resource[name] for name in ("id", "href", "name", "priceType")}
        for each in prices
        if each.applies_to in (product.key, product.key.partition(".")[0])
    ]


def _prices(user: User) -> Iterator[_Price]:
    offers = [offer.key for offer in offers_of(user)]
    in_force = PriceList.visible_to(user).filter(pk__in=in_force_for(user), offer_key__in=offers)
    for price_list in in_force.order_by("pk"):
        yield from _listed(price_list)
    for agreed in agreed_prices_for(user).filter(status=AgreedPrice.Status.STANDING).order_by("pk"):
        if agreed.first_day <= agreed.today <= (agreed.last_day or date.max):
            yield _Price(_agreed(agreed), agreed.product or agreed.offer_key)


def _common(key: str, name: object, since: datetime, until: datetime | None = None) -> Json:
    return link(CATALOG, ProductOfferingPrices.name, key) | {
        "name": name,
        "isBundle": False,
        "lifecycleStatus": "Launched",
        "lastUpdate": since,
        "validFor": {"startDateTime": since, "endDateTime": until},
        "priceType": "tariff",
        "@type": "ProductOfferingPrice",
    }


def _listed(price_list: PriceList) -> Iterator[_Price]:
    offer, tariff = price_list.offer, tariff_of(price_list)
    terms = contract_terms(offer.key)
    since = start_of(price_list.valid_from or price_list.today, offer.region.zone)

    def common(name: object, *place: str) -> Json:
        # A row's keys are a carrier's own words, which an address cannot hold.
        key = hashlib.sha256(repr(place).encode()).hexdigest()[:12]
        return _common(f"{price_list.pk}-{key}", name, since) | {"version": str(price_list.pk)}

    for line in terms.listed_lines(tariff):
        resource = common(line.label, "line", line.product_key, line.key)
        yield _Price(resource | _of_line(line, offer.currency), line.product_key)
    tables = defaultdict(list)
    for address, cell in terms.cells(tariff).items():
        figure = common(f"{cell.table}: {cell.label}", *address)
        tables[address[0], cell.table].append(
            figure | {"price": money_in(offer.currency, cell.value)}
        )
    for (key, title), figures in tables.items():
        parts = [{name: each[name] for name in ("id", "href", "name")} for each in figures]
        yield _Price(
            common(title, key) | {"isBundle": True, "bundledPopRelationship": parts}, offer.key
        )
        yield from map(_Price, figures)


def _of_line(line: ListedLine, currency: str) -> Json:
    period = _PERIODS.get(line.recurrence)
    return {
        "priceType": "recurring" if period else "oneTime",
        "recurringChargePeriodType": period,
        "recurringChargePeriodLength": 1 if period else None,
        "price": None if line.amount is None else money_in(currency, line.amount),
        "pricingLogicAlgorithm": [{"name": line.key, "description": line.formula}],
    }


def _agreed(price: AgreedPrice) -> Json:
    zone = price.offer.region.zone
    until = start_of(price.last_day + DAY, zone) if price.last_day else None
    about = PriceTargets(price.offer_key, price.provider_id).describe(price)
    return _common(f"agreed-{price.pk}", price.reason, start_of(price.first_day, zone), until) | {
        "description": " · ".join(
            map(str, filter(None, [price.agreement, about, terms_of(price)]))
        ),
        "priceType": "tariff" if price.percent_off is None else "discount",
        "percentage": price.percent_off,
        "price": None if price.amount is None else money_in(price.offer.currency, price.amount),
    }
