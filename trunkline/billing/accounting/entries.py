"""The double entries of all that no closed month holds yet."""

import heapq
from bisect import insort
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from trunkline.accounts.models import Provider
from trunkline.billing.accounting.models import JournalRow, LedgerRole
from trunkline.billing.accounting.revenue import AccountNumbers, revenue_of
from trunkline.billing.deposits.models import DepositMovement
from trunkline.billing.models import ClosedMonth, Document, Line, Payment
from trunkline.core.money import total
from trunkline.core.periods import DAY, Span

_Role = LedgerRole
_INCOME: dict[str, str] = {
    Document.Kind.PENALTY_STATEMENT: _Role.PENALTIES,
    Document.Kind.INTEREST_STATEMENT: _Role.INTEREST,
}
_ORIGINS: dict[str, str] = {
    Payment.Kind.FROM_DEPOSIT: _Role.DEPOSITS_HELD,
    Payment.Kind.BAD_DEBT: _Role.BAD_DEBTS,
    Payment.Kind.SMALL_DIFFERENCE: _Role.SMALL_DIFFERENCES,
}


class JournalEntry(NamedTuple):
    """A document or a payment in double entry, for the accountant.

    `debits` add up to nothing: a credit is negative. Their keys are never translated.
    """

    day: date
    source: Document | Payment | DepositMovement
    debits: list[tuple[str, Decimal | None, Decimal]]

    def rows(self, provider: Provider) -> Iterator[JournalRow]:
        source = self.source
        subject = source.deposit if isinstance(source, DepositMovement) else source
        party = source.buyer if isinstance(source, Document) else subject.customer
        origin: dict[str, object] = (
            {"movement": source} if isinstance(source, DepositMovement) else {"item": source.item}
        )
        for ledger_account, rate, amount in self.debits:
            if amount:
                yield JournalRow(
                    **origin,
                    provider=provider,
                    day=self.day,
                    reference=subject.reference,
                    customer_name=party.name,
                    vat_number=party.vat_number,
                    ledger_account=ledger_account,
                    vat_rate=rate,
                    amount=amount,
                    currency=subject.currency,
                )


def closed_through(provider: Provider) -> date | None:
    return ClosedMonth.objects.filter(provider=provider).values_list("last_day", flat=True).first()


class OpenBooks:
    """What was moved in is left out, since the accountant has it from the former system."""

    def __init__(self, provider: Provider) -> None:
        self.provider, self.numbers = provider, AccountNumbers(provider)
        closed = closed_through(provider)
        self.first_open_day = closed + DAY if closed else date.min
        self.defers_from = provider.defers_revenue_from or date.max

    def entries(self, days: Span) -> Iterator[JournalEntry]:
        """Those that touch these days, in order of time. Some deferred shares fall outside them."""
        if days.last < self.first_open_day:
            return iter(())
        # What came after its own month was closed belongs to the first open day.
        between = date.min if days.first <= self.first_open_day else days.first, days.last
        streams = (
            self._documents(between),
            self._payments(between),
            self._deposit_movements(between),
        )
        return heapq.merge(*streams, key=lambda entry: entry.day)

    def _day(self, booked_on: date) -> date:
        return max(booked_on, self.first_open_day)

    def _documents(self, between: tuple[date, date]) -> Iterator[JournalEntry]:
        reaching = Line.objects.filter(
            document=OuterRef("pk"), last_day__gte=between[0].replace(day=1)
        )
        is_deferred = Q(Exists(reaching), issued_on__range=(self.defers_from, between[1]))
        issued = Document.objects.filter(
            Q(issued_on__range=between) | is_deferred,
            agreement__provider=self.provider,
            item__journal_rows=None,
        )
        later: list[JournalEntry] = []
        for document in (
            issued.select_related("item", "agreement").order_by("issued_on", "pk").iterator()
        ):
            own, *shares = self._of_document(document)
            while later and later[0].day < own.day:
                yield later.pop(0)
            yield own
            for share in shares:
                insort(later, share, key=lambda entry: entry.day)
        yield from later

    def _of_document(self, document: Document) -> Iterator[JournalEntry]:
        number, bands = self.numbers.of, document.vat_bands
        earned: dict[date | None, list[tuple[str, Decimal | None, Decimal]]] = defaultdict(list)
        if role := _INCOME.get(document.kind):
            earned[None] = [(number(role), None, -document.net)]
        else:
            shares = revenue_of(document, self.numbers, document.issued_on >= self.defers_from)
            for (month, account, rate), amount in shares.items():
                earned[month].append((account, rate, -amount))
        at_once = earned.pop(None, [])
        deferred = {month: total(each[2] for each in credits) for month, credits in earned.items()}
        debits = [
            (number(_Role.RECEIVABLES), None, document.payable),
            (number(_Role.VAT_SPLIT_PAYMENT), None, document.total - document.payable),
            *at_once,
            (number(_Role.DEFERRED_REVENUE), None, total(deferred.values())),
            *((number(_Role.VAT_PAYABLE), band.rate, -band.vat) for band in bands),
            (number(_Role.STAMP_DUTY_EXPENSE), None, document.stamp_duty),
            (number(_Role.STAMP_DUTY_PAYABLE), None, -document.stamp_duty),
        ]
        yield JournalEntry(self._day(document.issued_on), document, debits)
        for month in sorted(filter(None, earned)):
            released = (number(_Role.DEFERRED_REVENUE), None, -deferred[month])
            yield JournalEntry(self._day(month), document, [released, *earned[month]])

    def _payments(self, between: tuple[date, date]) -> Iterator[JournalEntry]:
        booked = Payment.objects.filter(
            agreement__provider=self.provider, value_on__range=between, item__journal_rows=None
        ).select_related("agreement", "account__payer", "item", "reverses")
        for payment in booked.order_by("value_on", "pk").iterator():
            if (kind := (payment.reverses or payment).kind) not in Payment.MOVED_IN:
                origin = _ORIGINS.get(kind, _Role.BANK)
                yield self._transfer(payment.value_on, payment, origin, _Role.RECEIVABLES)

    def _deposit_movements(self, between: tuple[date, date]) -> Iterator[JournalEntry]:
        moved = DepositMovement.objects.filter(
            deposit__agreement__provider=self.provider,
            moved_on__range=between,
            drawn_as=None,
            is_moved_in=False,
            journal_rows=None,
        )
        for movement in moved.select_related("deposit__agreement__customer").iterator():
            yield self._transfer(movement.moved_on, movement, _Role.BANK, _Role.DEPOSITS_HELD)

    def _transfer(
        self, day: date, source: Payment | DepositMovement, debited: str, credited: str
    ) -> JournalEntry:
        number, amount = self.numbers.of, source.amount
        return JournalEntry(
            self._day(day),
            source,
            [(number(debited), None, amount), (number(credited), None, -amount)],
        )
