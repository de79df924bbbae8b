from decimal import Decimal

from django.db.models import QuerySet

from trunkline.billing.models import Allocation, OpenItem, Payment
from trunkline.core.money import total


def standing_write_offs() -> QuerySet[Allocation]:
    """What is written off of debts now, oldest first."""
    return Allocation.objects.filter(
        credit__payment__kind__in=Payment.WRITE_OFFS, credit__payment__reversal=None
    )


def written_off(item: OpenItem) -> Decimal:
    return total(standing_write_offs().filter(debit=item).values_list("amount", flat=True))
