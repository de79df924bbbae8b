"""A statement of 10,000 transfers against 100,000 open invoices. It runs in an empty home."""
# ruff: noqa: E402 (Django must be set up before its models are imported)

import os
from collections.abc import Iterator
from copy import copy
from datetime import timedelta
from decimal import Decimal
from io import BytesIO
from typing import TypeVar

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
django.setup()

from django.db import transaction
from django.db.models import Model

from benchmarks.carrier.sample import Sample
from benchmarks.carrier.timing import timed
from trunkline.accounts.access import SYSTEM
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.bank.matching import Matcher
from trunkline.billing.bank.operations import ENTRIES_READ_AHEAD, import_statement
from trunkline.billing.models import BankEntry, Document, OpenItem
from trunkline.billing.runs.operations import run_billing
from trunkline.portal.installation import prepare_home

CUSTOMERS, INVOICES_EACH = 1_000, 100
M = TypeVar("M", bound=Model)


def like(record: M, **changes: object) -> M:
    twin = copy(record)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    return twin


def saved(record: M) -> M:
    return type(record)._base_manager.bulk_create([record])[0]


@transaction.atomic
def fill(sample: Sample) -> None:
    """Copies of one real invoice, each owing another amount."""
    agreement = sample.agreements["leased_lines"]
    add_adjustment(
        actor=SYSTEM,
        agreement=agreement,
        kind="charge",
        amount=Decimal(900),
        description="Work",
        reason="Agreed",
        first_day=agreement.today - timedelta(days=40),
    )
    run_billing(actor=SYSTEM, provider=sample.provider)
    invoice = Document.objects.get()
    series, item = invoice.reference[:-5], invoice.item
    for n in range(CUSTOMERS):
        customer = saved(like(agreement.customer, name=f"Carrier {n} Ltd"))
        own = saved(like(agreement, customer=customer, reference=f"C{n}"))
        account = saved(like(item.account, agreement=own, payer=customer, reference=f"A{n}"))
        numbers = range(n * INVOICES_EACH + 2, (n + 1) * INVOICES_EACH + 2)
        filed = {"agreement": own, "account": account}
        documents = Document.objects.bulk_create(
            like(invoice, **filed, reference=f"{series}{number:05}") for number in numbers
        )
        OpenItem.objects.bulk_create(
            like(item, **filed, document=each, reference=each.reference, balance=100 + place)
            for place, each in enumerate(documents)
        )


def transfers() -> Iterator[tuple[OpenItem, str]]:
    """Every tenth invoice is paid. One transfer in ten quotes no number."""
    items = OpenItem.objects.filter(account__reference__startswith="A").select_related(
        "account__payer"
    )
    for n, item in enumerate(list(items.order_by("pk"))[1::10]):
        yield item, f"Invoice {item.reference}" if n % 10 else "Thank you"


def main() -> None:
    prepare_home()
    fill(sample := Sample())
    provider, paid = sample.provider, list(transfers())

    def decide() -> None:
        matcher, fixed = Matcher(provider), {"provider": provider, "currency": "EUR"}
        entries = [
            BankEntry(**fixed, payer_name=item.customer.name, text=text, left=item.balance)
            for item, text in paid
        ]
        for n, ((item, _text), entry) in enumerate(zip(paid, entries, strict=True)):
            if n % ENTRIES_READ_AHEAD == 0:
                matcher.read_ahead(entries[n : n + ENTRIES_READ_AHEAD])
            quoted = matcher.quoted(entry).items
            if (quoted[0] if quoted else matcher.by_amount_and_sender(entry)) != item:
                raise SystemExit(f"{item} was not found.")

    def book() -> None:
        rows = (f"{item.booked_on},{item.balance},{item.customer},{text}" for item, text in paid)
        file = BytesIO("\n".join(["date,amount,payer,text", *rows]).encode())
        if import_statement(actor=sample.staff, provider=provider, file=file).to_match:
            raise SystemExit("Some transfers were left to staff.")

    for name, work in {"Finding their invoices": decide, "The whole import": book}.items():
        timing = timed(work)
        print(f"{len(paid):,} transfers. {name}: {timing.seconds:.0f} s; {timing.profile}")


if __name__ == "__main__":
    main()
