"""How much of an invoice can still be credited: never more than stands invoiced."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import F, Q, Sum

from trunkline.billing.drafting.billed import Billed
from trunkline.billing.models import Account, Document, Line
from trunkline.core.money import ZERO, total

_BEGUN_ELSEWHERE = Q(fee__billed_elsewhere_to__gte=F("month"))


def left_of_line(line: Line, billed: Billed) -> Decimal:
    """A negative line, such as a discount, is left with its sign."""
    left = line.amount + total(each.amount for each in billed.lines if each.corrects_id == line.pk)
    if line.amount < 0:
        return min(max(left, billed.standing), ZERO) if line.adjustment_id else left
    is_a_discount = line.adjustment is not None and line.adjustment.percent is not None
    return max(left if is_a_discount else min(left, billed.standing), ZERO)


def left_of_invoice(invoice: Document) -> Decimal:
    corrections = Line.objects.filter(corrects__document=invoice)
    # A run's discount can fall on a credit note without correcting any one line.
    others = Line.objects.filter(document__corrects=invoice, corrects=None).exclude(
        _BEGUN_ELSEWHERE
    )
    left = invoice.net + total(
        lines.aggregate(sum=Sum("amount"))["sum"] or ZERO for lines in (corrections, others)
    )
    if left > _invoiced_here(invoice.account):
        left = min(left, invoiced_in_all(invoice.account))
    return max(left, ZERO)


def invoiced_in_all(account: Account) -> Decimal:
    """Invoices less credit notes, before VAT. A credit of a former system's bill is apart."""
    return _invoiced_here(account) + _credited_of_former_system(account)


def _invoiced_here(account: Account) -> Decimal:
    taxed = account.documents.exclude(kind__in=Document.STATEMENTS)
    return taxed.aggregate(net=Sum("net"))["net"] or ZERO


def can_be_credited(account: Account, lines: Sequence[Line]) -> bool:
    """Whether enough was invoiced, here or by a former system, for these lines to be issued."""
    credit = -total(line.amount for line in lines)
    return credit <= 0 or credit - _former_systems_part(account, lines) <= invoiced_in_all(account)


def _former_systems_part(account: Account, lines: Sequence[Line]) -> Decimal:
    """How much of what these lines credit was billed before the services were moved in."""
    if not any(map(credits_former_system, lines)):
        return ZERO
    return _credited_of_former_system(account, lines) - _credited_of_former_system(account)


def credits_former_system(line: Line) -> bool:
    fee = line.fee if line.amount < 0 else None
    return bool(fee and line.month and line.month <= (fee.billed_elsewhere_to or date.min))


def _credited_of_former_system(account: Account, coming: Iterable[Line] = ()) -> Decimal:
    issued = Line.objects.filter(_BEGUN_ELSEWHERE, fee__account=account).order_by()
    standing: dict[tuple[int | None, date | None], Decimal] = defaultdict(Decimal)
    for fee, month, amount in issued.values_list("fee", "month").annotate(Sum("amount")):
        standing[fee, month] = amount
    for line in filter(credits_former_system, coming):
        standing[line.fee_id, line.month] += line.amount
    return -total(amount for amount in standing.values() if amount < 0)


def invoices_corrected_by(account: Account, lines: Iterable[Line]) -> list[Document]:
    """Those that the lines name and, if these do not cover the credit, the latest others."""
    lines = list(lines)
    named = {line.corrects.document for line in lines if line.corrects}
    uncovered = -total(line.amount for line in lines) - total(map(left_of_invoice, named))
    uncovered -= _former_systems_part(account, lines)
    others = account.documents.filter(kind=Document.Kind.INVOICE)
    for invoice in others.iterator() if uncovered > 0 else ():
        if invoice not in named and (left := left_of_invoice(invoice)):
            named.add(invoice)
            if (uncovered := uncovered - left) <= 0:
                break
    return sorted(named, key=lambda invoice: invoice.pk)
