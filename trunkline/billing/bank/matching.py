"""What a transfer is for. A guess is never booked: it is only suggested."""

import re
from functools import cache

from django.db.models import QuerySet

from trunkline.accounts.models import Customer
from trunkline.billing.models import BankEntry, Deposit, OpenItem
from trunkline.spreadsheets.tables import plain

SUGGESTIONS = 10
# Shorter names turn up inside other words.
_SHORTEST_NAME = 4


@cache
def _pattern(series: str) -> re.Pattern[str]:
    """Banks drop hyphens and break lines anywhere; people drop leading zeros."""
    letters = r"[\W_]*".join(series.replace("-", ""))
    number = r"[0-9]{5,6}(?![0-9])|[1-9][0-9]{0,3}(?![0-9])|(?:[0-9] ?){5}"
    return re.compile(rf"{letters}[\W_]*((?:[0-9] ?){{4}})[\W_]*({number})", re.IGNORECASE)


def quoted(series: str, text: str) -> list[str]:
    found = (
        (year.replace(" ", ""), int(number.replace(" ", "")))
        for year, number in _pattern(series).findall(text)
    )
    return list(dict.fromkeys(f"{series}-{year}-{number:05}" for year, number in found))


def items_quoted(entry: BankEntry) -> list[OpenItem]:
    """In the order in which they fall due."""
    series = [f"{entry.provider.code}-{kind}" for kind in ("INV", "PST")]
    references = [reference for each in series for reference in quoted(each, entry.text)]
    return _in_its_currency(entry, _debits(entry).filter(reference__in=references))


def deposit_quoted(entry: BankEntry) -> Deposit | None:
    deposit = Deposit.objects.filter(
        reference__in=quoted("DEP", entry.text), agreement__provider=entry.provider
    ).first()
    return deposit if deposit and deposit.currency == entry.currency else None


def items_of_that_amount(entry: BankEntry) -> list[OpenItem]:
    return _in_its_currency(entry, _debits(entry).exclude(balance=0).filter(balance=entry.left))


def item_by_amount_and_name(entry: BankEntry) -> OpenItem | None:
    """The oldest, if all that fit are on one account."""
    fitting = [item for item in items_of_that_amount(entry) if is_named(item.account.payer, entry)]
    return fitting[0] if len({item.account_id for item in fitting}) == 1 else None


def suggestions_for(entry: BankEntry) -> list[OpenItem]:
    unpaid = _in_its_currency(entry, _debits(entry).exclude(balance=0))
    words = {plain(word) for word in f"{entry.payer_name} {entry.text}".split()}
    named = [item for item in unpaid if _first_word(item.account.payer.name) in words]
    likely = [*items_quoted(entry), *items_of_that_amount(entry), *named]
    return list(dict.fromkeys(likely))[:SUGGESTIONS]


def _debits(entry: BankEntry) -> QuerySet[OpenItem]:
    items = OpenItem.objects.filter(agreement__provider=entry.provider, amount__gt=0)
    return items.select_related("agreement", "account__payer").order_by("due_on", "pk")


def _in_its_currency(entry: BankEntry, items: QuerySet[OpenItem]) -> list[OpenItem]:
    return [item for item in items if item.currency == entry.currency]


def is_named(payer: Customer, entry: BankEntry) -> bool:
    name = plain(payer.name)
    return len(name) >= _SHORTEST_NAME and name in plain(f"{entry.payer_name} {entry.text}")


def _first_word(name: str) -> str | None:
    return next((word for word in map(plain, name.split()) if len(word) >= _SHORTEST_NAME), None)
