"""How much of an invoice can still be credited: never more than stands invoiced."""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Sum

from trunkline.billing.drafting.billed import Billed
from trunkline.billing.models import Account, Document, Line
from trunkline.core.money import ZERO, total


def left_of_line(line: Line, billed: Billed) -> Decimal:
    """A negative line, such as a discount, is left with its sign."""
    left = line.amount + total(each.amount for each in billed.lines if each.corrects_id == line.pk)
    if line.amount < 0:
        return left
    return max(left if line.adjustment_id else min(left, billed.standing), ZERO)


def left_of_invoice(invoice: Document) -> Decimal:
    corrections = Line.objects.filter(corrects__document=invoice)
    # A run's discount can fall on a credit note without correcting any one line.
    others = Line.objects.filter(document__corrects=invoice, corrects=None)
    left = invoice.net + total(
        lines.aggregate(sum=Sum("amount"))["sum"] or ZERO for lines in (corrections, others)
    )
    return max(min(left, invoiced_in_all(invoice.account)), ZERO)


def invoiced_in_all(account: Account) -> Decimal:
    """Invoices less credit notes, before VAT."""
    taxed = account.documents.exclude(kind=Document.Kind.PENALTY_STATEMENT)
    return taxed.aggregate(net=Sum("net"))["net"] or ZERO


def invoices_corrected_by(account: Account, lines: Iterable[Line]) -> list[Document]:
    """Those that the lines name and, if these do not cover the credit, the latest others."""
    lines = list(lines)
    named = {line.corrects.document for line in lines if line.corrects}
    uncovered = -total(line.amount for line in lines) - total(map(left_of_invoice, named))
    others = account.documents.filter(kind=Document.Kind.INVOICE)
    for invoice in others.iterator() if uncovered > 0 else ():
        if invoice not in named and (left := left_of_invoice(invoice)):
            named.add(invoice)
            if (uncovered := uncovered - left) <= 0:
                break
    return sorted(named, key=lambda invoice: invoice.pk)
