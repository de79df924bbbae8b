"""What is shown as left to pay follows from what was booked."""

from collections.abc import Iterator

from django.db.models import F, Sum
from django.db.models.functions import Coalesce

from trunkline.billing.drafting.credits import invoiced_in_all
from trunkline.billing.models import Account, Allocation, Deposit
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase


def faults_of_ledger(account: Account) -> Iterator[Phrase]:
    """The caller holds the account's lock."""
    allocations = Allocation.objects.filter(debit__account=account).order_by()
    used, settled = (
        dict(allocations.values_list(side).annotate(Sum("amount"))) for side in ("credit", "debit")
    )
    for item in account.items.all():
        if item.balance != item.amount + used.get(item.pk, ZERO) - settled.get(item.pk, ZERO):
            yield Phrase(
                "The balance of {number} does not follow from what was set against it.",
                number=item.reference,
            )
    unbooked = (
        account.documents.exclude(item__amount=F("payable")),
        account.payments.exclude(item__amount=-F("amount")),
    )
    for rows in unbooked:
        for reference in rows.values_list("reference", flat=True):
            yield Phrase("The ledger does not have {number} at its amount.", number=reference)
    if invoiced_in_all(account) < 0:
        yield Phrase("{account} was credited more than it was invoiced.", account=account.reference)


def faults_of_deposits() -> Iterator[Phrase]:
    moved = Coalesce(Sum("movements__amount"), 0, output_field=AnyMoneyField())
    for deposit in Deposit.objects.annotate(moved=moved).exclude(held=F("moved")):
        yield Phrase("{number} does not hold what was paid in.", number=deposit.reference)
