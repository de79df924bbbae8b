"""Putting a payment into the ledger, and undoing it. Callers hold the account's lock."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from trunkline.accounts.access import Actor
from trunkline.activity import timeline
from trunkline.billing.ledger import allocating
from trunkline.billing.models import Account, BankEntry, Document, OpenItem, Payment
from trunkline.core.phrases import Money, Phrase
from trunkline.infrastructure.numbering import next_reference


def book(
    actor: Actor,
    account: Account,
    kind: str,
    amount: Decimal,
    value_on: date,
    remark: str = "",
    reverses: Payment | None = None,
    meant_for: Document | None = None,
) -> Payment:
    prefix = "WOF" if kind in Payment.WRITE_OFFS else "PAY"
    filed = {
        "agreement": account.agreement,
        "account": account,
        "reference": next_reference(prefix, account.agreement.today.year),
    }
    payment = Payment.objects.create(
        **filed,
        kind=kind,
        amount=amount,
        value_on=value_on,
        remark=remark,
        reverses=reverses,
        meant_for=meant_for,
    )
    OpenItem.objects.create(
        **filed,
        payment=payment,
        booked_on=value_on,
        due_on=value_on if amount < 0 else None,
        amount=-amount,
        balance=-amount,
    )
    sentence = Phrase(
        "{what}: {amount}, with value date {day}.",
        what=payment.label,
        amount=Money(abs(amount), account.currency),
        day=value_on,
    )
    timeline.record(payment, actor, sentence, remark=remark)
    return payment


def undo(actor: Actor, payment: Payment, reason: str = "", tell: Iterable[str] = ()) -> Payment:
    """What it settled is open again, and so is the bank's entry from which it came."""
    account = payment.account
    if not payment.is_write_off:
        # What was written off of it goes with it.
        for other, _amount in allocating.settlements_of(payment.item):
            if other.payment and other.is_write_off:
                undo(actor, other.payment)
    item = OpenItem.objects.get(payment=payment)
    allocating.release(actor, item)
    day = max(account.agreement.today, payment.value_on)
    reversal = book(actor, account, Payment.Kind.REVERSAL, -payment.amount, day, reason, payment)
    credit, debit = sorted([item, reversal.item], key=lambda each: each.amount)
    allocating.allocate(actor, credit, debit, debit.amount)
    for entry in payment.bank_entries.select_for_update(of=["self"]):
        entry.left += payment.amount
        entry.status = BankEntry.Status.UNMATCHED
        entry.save()
    sentence = Phrase("Reversed by {number}.", number=reversal.reference)
    timeline.record(payment, actor, sentence, remark=reason, tell=tell)
    return reversal
