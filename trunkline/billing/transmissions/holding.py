"""A credit note goes to the platform only if the invoices that it corrects exist there."""

from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet

from trunkline.billing.drafting.credits import left_of_invoice
from trunkline.billing.models import Document, Transmission

# No invoice before this had to go through KSeF, so none waits for a number.
KSEF_BEGAN = date(2026, 2, 1)
_Status = Transmission.Status


def awaited_by(note: Document) -> Document | None:
    """An invoice that was rejected or, in Poland, has no number yet."""
    for invoice in note.cited_documents if note.is_credit_note else ():
        status = invoice.transmission.status if hasattr(invoice, "transmission") else ""
        needs_number = invoice.seller.country == "PL" and invoice.issued_on >= KSEF_BEGAN
        if status in Transmission.VOID or (needs_number and status in Transmission.UNDER_WAY):
            return invoice
    return None


def ready_among(waiting: QuerySet[Transmission]) -> Iterator[Transmission]:
    """The oldest first."""
    rows = (
        waiting.filter(status=_Status.WAITING).select_related("document", "provider").order_by("pk")
    )
    return (each for each in rows.iterator(500) if not awaited_by(each.document))


def withhold_if_never_accepted(invoice: Document, credit_note: Document | None = None) -> None:
    """A rejected invoice that is credited in full is done with, and so are its credit notes."""
    rejected = Transmission.objects.filter(document=invoice, status=_Status.REJECTED)
    if not rejected.exists() or left_of_invoice(invoice) > 0:
        return
    unsent = Transmission.objects.filter(
        document__corrects=invoice, status__in=(_Status.WAITING, _Status.REJECTED)
    )
    for done_with in (unsent, rejected):
        done_with.update(status=_Status.WITHHELD, due_on=None)
