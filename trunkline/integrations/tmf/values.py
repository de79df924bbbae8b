"""The Forum's small shapes: addresses, references, money, times and characteristics."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from urllib.parse import quote

import simplejson
from django.conf import settings

from trunkline.accounts.models import Agreement, Customer, Party
from trunkline.activity.models import Entry, Subject
from trunkline.core.calendars import start_of
from trunkline.core.figures import PriceLine
from trunkline.core.money import minor_digits, trimmed
from trunkline.core.periods import DAY
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.web.schema_forms import flatten

CATALOG = "productCatalogManagement"
ORDERING = "productOrderingManagement"
INVENTORY = "productInventory"
TICKETS = "troubleTicket"
BILLS = "customerBillManagement"

_PRICE_TYPES: dict[str, Json] = {
    "one_off": {"priceType": "oneTime"},
    "monthly": {"priceType": "recurring", "recurringChargePeriod": "month"},
    "yearly": {"priceType": "recurring", "recurringChargePeriod": "year"},
}


def as_json(body: object) -> str:
    """The Forum wants amounts as numbers. They are written digit for digit, never as floats."""
    return simplejson.dumps(_without_gaps(body), use_decimal=True, default=str)


def _without_gaps(value: object) -> object:
    """The schemas allow no null, so what is unknown is left out."""
    if isinstance(value, dict):
        return {name: _without_gaps(each) for name, each in value.items() if each not in (None, "")}
    if isinstance(value, list):
        return [_without_gaps(each) for each in value]
    return value.isoformat() if isinstance(value, datetime) else value


def link(api: str, resource: str, key: object) -> Json:
    href = f"{settings.SITE_URL}/tmf-api/{api}/v4/{resource}/{quote(str(key))}"
    return {"id": str(key), "href": href}


def product_link(resource: str, key: str) -> Json | None:
    """None for what is only ever a part of another product."""
    product = PRODUCTS.get(key)
    return link(CATALOG, resource, key) | {"name": product.name} if product else None


def parties(agreement: Agreement, customer: Customer | None = None) -> list[Json]:
    sides = {"customer": customer or agreement.customer, "seller": agreement.provider}
    return [
        {
            "id": party_id(party),
            "name": party.name,
            "role": role,
            "@referredType": "Customer" if role == "customer" else "Organization",
        }
        for role, party in sides.items()
    ]


def party_id(party: Party) -> str:
    return str(party.pk) if isinstance(party, Customer) else f"provider-{party.pk}"


def agreement_link(agreement: Agreement) -> Json:
    return {"id": str(agreement.pk), "name": agreement.reference}


def money_in(currency: str, amount: Decimal) -> Json:
    return {"unit": currency, "value": trimmed(amount, keep=minor_digits(currency))}


def charge(name: object, recurrence: str, amount: Decimal, currency: str) -> Json:
    price = {"dutyFreeAmount": money_in(currency, amount)}
    return {"name": name, **_PRICE_TYPES[recurrence], "price": price}


def charges(lines: Iterable[PriceLine], currency: str) -> list[Json]:
    """The description is the line's working."""
    return [
        charge(line.label, line.recurrence, line.amount, currency)
        | {"description": " ".join(map(str, line.steps))}
        for line in lines
    ]


def day_begins(day: date | None, agreement: Agreement) -> datetime | None:
    return start_of(day, agreement.zone) if day else None


def day_ends(day: date | None, agreement: Agreement) -> datetime | None:
    """Its last second."""
    return start_of(day + DAY, agreement.zone) - timedelta(seconds=1) if day else None


def answers_of(product_key: str, specification: Json) -> Json:
    product = PRODUCTS.get(product_key)
    return product.answers_in(specification) if product else specification


def characteristics(answers: Json) -> list[Json]:
    return [
        {"name": path, "value": value}
        for path, value in sorted(flatten(answers).items())
        if value not in (None, "")
    ]


def notes_on(subjects: Iterable[Subject]) -> dict[str, list[Json]]:
    """What people wrote on their timelines, by reference. Private notes stay in the portal."""
    entries = Entry.objects.filter(
        subject_reference__in=[each.reference for each in subjects], is_private=False
    )
    found = defaultdict(list)
    for entry in entries.exclude(remark="").select_related("author").order_by("pk"):
        found[entry.subject_reference].append(
            {
                "id": str(entry.pk),
                "author": entry.author and entry.author.name,
                "date": entry.recorded_at,
                "text": entry.remark,
            }
        )
    return found
