"""The books as double entries, for the accountant's own system."""

import heapq
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from trunkline.accounts.models import Provider
from trunkline.billing.models import DepositMovement, Document, Payment
from trunkline.core.periods import Span


class JournalEntry(NamedTuple):
    """A document or a payment in double entry, for the accountant.

    `debits` add up to nothing: a credit is negative. Their keys are never translated.
    """

    day: date
    source: Document | Payment | DepositMovement
    debits: list[tuple[str, Decimal | None, Decimal]]


def journal_rows(provider: Provider, days: Span) -> Iterator[Sequence[object]]:
    yield [
        *(_("Date"), _("Number"), _("Customer"), _("VAT number"), _("Ledger account")),
        *(_("VAT rate"), _("Debit"), pgettext("bookkeeping", "Credit"), _("Currency")),
    ]
    between = (days.first, days.last)
    streams = (each(provider, between) for each in (_documents, _payments, _deposit_movements))
    for day, source, debits in heapq.merge(*streams, key=lambda booking: booking.day):
        subject = source.deposit if isinstance(source, DepositMovement) else source
        party = source.buyer if isinstance(source, Document) else subject.customer
        for ledger_account, rate, amount in debits:
            if amount:
                sides = (amount, None) if amount > 0 else (None, -amount)
                about = (day, subject.reference, party.name, party.vat_number)
                yield [*about, ledger_account, rate, *sides, subject.currency]


def _documents(provider: Provider, between: tuple[date, date]) -> Iterator[JournalEntry]:
    issued = Document.objects.filter(agreement__provider=provider, issued_on__range=between)
    for document in issued.order_by("issued_on", "pk").iterator():
        is_penalty = document.kind == Document.Kind.PENALTY_STATEMENT
        income = "penalties" if is_penalty else "revenue"
        yield JournalEntry(
            document.issued_on,
            document,
            [
                ("receivables", None, document.payable),
                ("vat_split_payment", None, document.total - document.payable),
                *((income, band.rate, -band.base) for band in document.vat_bands),
                *(("vat_payable", band.rate, -band.vat) for band in document.vat_bands),
                ("stamp_duty_expense", None, document.stamp_duty),
                ("stamp_duty_payable", None, -document.stamp_duty),
            ],
        )


def _payments(provider: Provider, between: tuple[date, date]) -> Iterator[JournalEntry]:
    booked = Payment.objects.filter(agreement__provider=provider, value_on__range=between)
    in_order = booked.select_related("agreement", "account__payer").order_by("value_on", "pk")
    for payment in in_order.iterator():
        origin = "deposits_held" if payment.kind == Payment.Kind.FROM_DEPOSIT else "bank"
        debits = [(origin, None, payment.amount), ("receivables", None, -payment.amount)]
        yield JournalEntry(payment.value_on, payment, list(debits))


def _deposit_movements(provider: Provider, between: tuple[date, date]) -> Iterator[JournalEntry]:
    moved = DepositMovement.objects.filter(
        deposit__agreement__provider=provider, moved_on__range=between, drawn_as=None
    )
    for movement in moved.select_related("deposit__agreement__customer").iterator():
        debits = [("bank", None, movement.amount), ("deposits_held", None, -movement.amount)]
        yield JournalEntry(movement.moved_on, movement, list(debits))
