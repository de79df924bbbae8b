"""Setting credits against debits. Callers hold the account's lock, and read items after it."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from trunkline.accounts.access import Actor
from trunkline.accounts.models import Provider
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.billing.events import CreditUsed, DebtReopened, DebtSettled
from trunkline.billing.models import Account, Allocation, OpenItem
from trunkline.core.phrases import Money, Phrase


class AllocatedAmount(NamedTuple):
    other: OpenItem
    amount: Decimal


def open_debits(account: Account) -> QuerySet[OpenItem]:
    return account.items.filter(balance__gt=0).order_by("due_on", "pk")


def open_credits(account: Account) -> QuerySet[OpenItem]:
    return account.items.filter(balance__lt=0).order_by("pk")


def allocate(
    actor: Actor, credit: OpenItem, debit: OpenItem, amount: Decimal, *, at_issue: bool = False
) -> None:
    Allocation.objects.create(credit=credit, debit=debit, amount=amount, at_issue=at_issue)
    credit.balance += amount
    debit.balance -= amount
    credit.save(update_fields=["balance"])
    debit.save(update_fields=["balance"])
    if credit.document_id:
        publish(CreditUsed(document_id=credit.document_id, against=str(debit)))
    if debit.document and not at_issue:
        timeline.record(debit.document, actor, _what_happened(credit, debit, amount))
        if not debit.balance and debit.days_late and not credit.is_write_off:
            publish(DebtSettled(document_id=debit.document.pk))
        elif amount < 0:
            publish(DebtReopened(document_id=debit.document.pk))


def set_against(actor: Actor, credit: OpenItem, debits: Iterable[OpenItem]) -> None:
    """In the order given, and disputed amounts last. What is left stays as credit."""
    debits = list(debits)
    shares, left = dict.fromkeys(debits, Decimal(0)), -credit.balance
    for debit, most in [
        *((debit, debit.undisputed) for debit in debits),
        *((debit, debit.balance - debit.undisputed) for debit in debits),
    ]:
        share = min(left, most)
        shares[debit] += share
        left -= share
    for debit, share in shares.items():
        if share > 0:
            allocate(actor, credit, debit, share)


def set_off_credits(actor: Actor, account: Account, debits: Iterable[OpenItem]) -> None:
    """Oldest credit first, against what is not disputed."""
    debits = list(debits)
    for credit in open_credits(account):
        for debit in debits:
            if (amount := min(-credit.balance, debit.undisputed)) > 0:
                allocate(actor, credit, debit, amount)


def release(actor: Actor, item: OpenItem) -> None:
    """Undo all that was set against the item, or that it was set against."""
    for other, amount in settlements_of(item):
        credit, debit = (item, other) if item.amount < 0 else (other, item)
        allocate(actor, credit, debit, -amount)


def settlements_of(item: OpenItem) -> list[AllocatedAmount]:
    """The items on its other side, less those that were released again."""
    side, allocations = (
        ("debit", item.set_against) if item.amount < 0 else ("credit", item.reduced_by)
    )
    sums = dict(allocations.order_by().values_list(side).annotate(Sum("amount")))
    others = OpenItem.objects.filter(pk__in=sums).select_related("document", "payment")
    return [AllocatedAmount(other, sums[other.pk]) for other in others if sums[other.pk]]


def _what_happened(credit: OpenItem, debit: OpenItem, amount: Decimal) -> Phrase:
    facts = {
        "amount": Money(abs(amount), debit.currency),
        "number": str(credit),
        "left": Money(debit.balance, debit.currency),
    }
    if amount < 0:
        return Phrase("{number} was reversed. {left} is left to pay.", clause="", **facts)
    if credit.is_write_off:
        return Phrase(
            "{amount} written off with {number}. {left} is left to pay.", clause="", **facts
        )
    if debit.balance:
        return Phrase("{amount} settled by {number}. {left} is left to pay.", clause="", **facts)
    return Phrase("{amount} settled by {number}. Nothing is left to pay.", clause="", **facts)


def lock_accounts_of(provider: Provider) -> None:
    """For a file that may book to any of them. Always in one order, so that two cannot deadlock."""
    accounts = Account.objects.filter(agreement__provider=provider).order_by("pk")
    list(accounts.select_for_update(no_key=True, of=["self"]).values_list("pk"))
