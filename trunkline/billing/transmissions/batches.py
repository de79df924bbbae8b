"""What staff hand to an intermediary: e-invoices and, in France, news of their payments."""

from itertools import islice
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.http import base36_to_int
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import e_invoice_of, printout_of
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.einvoices.paid_status import paid_status_xml
from trunkline.billing.ksef.queries import sent_directly
from trunkline.billing.ledger.models import Allocation
from trunkline.billing.models import Batch, Payment, Transmission
from trunkline.billing.transmissions import filing
from trunkline.billing.transmissions.holding import ready_among
from trunkline.core import clock
from trunkline.core.errors import WrongState
from trunkline.infrastructure import factur_x
from trunkline.infrastructure.locking import lock

DOCUMENTS_PER_BATCH = 500
_Status = Transmission.Status


@transaction.atomic
def make_batch(*, actor: Actor, provider: Provider) -> Batch:
    """Of the oldest that wait, without those that Trunkline sends itself."""
    authorize(actor, Permission.BILL, provider)
    lock(provider)
    theirs = Transmission.objects.filter(provider=provider).exclude(sent_directly())
    chosen = list(islice(ready_among(theirs.select_for_update(of=["self"])), DOCUMENTS_PER_BATCH))
    paid = list(
        unreported_payments().filter(debit__agreement__provider=provider)[:DOCUMENTS_PER_BATCH]
    )
    if not (chosen or paid):
        raise WrongState(_("No e-invoice of this provider waits."), field="provider")
    batch = Batch(provider=provider, created_by=author(actor))
    for each in chosen:
        form = FORMATS[each.document.seller.country]
        if each.serial and base36_to_int(each.serial) < filing.first_serial(provider):
            each.serial = filing.next_serial(provider)
        each.status = _Status.HANDED_OVER
        each.due_on = filing.days_after(clock.today(provider.zone), form.days_to_answer, provider)
        if each.serial:
            batch.filenames[str(each.document_id)] = form.filename(each.document)
    Transmission.objects.bulk_update(chosen, ["status", "due_on", "serial"], 100)
    batch.save()
    batch.documents.add(*(each.document_id for each in chosen))
    batch.collections.add(*paid)
    return batch


def unreported_payments() -> QuerySet[Allocation]:
    """Whatever settled an invoice counts as paid, unless it was credited or written off."""
    return Allocation.objects.filter(
        debit__document__transmission__reports_payments=True,
        debit__document__transmission__status=_Status.ACCEPTED,
        batches=None,
    ).exclude(
        Q(credit__payment__kind__in=Payment.WRITE_OFFS)
        | Q(credit__document__corrects=F("debit__document"))
    )


def zip_of(batch: Batch) -> IO[bytes]:
    """A Factur-X invoice is its PDF; the others are their XML."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for document in batch.documents.order_by("pk"):
            printout = printout_of(document)
            if printout.xml_filename == factur_x.FILENAME:
                archive.writestr(printout.filename, pdf_of(printout))
            else:
                name = batch.filenames.get(str(document.pk)) or printout.xml_filename
                archive.writestr(name or f"{document.reference}.xml", e_invoice_of(document))
        for paid in batch.collections.select_related("credit", "debit__document"):
            name = f"{paid.debit.reference}-212-{paid.pk}"
            archive.writestr(f"{name}.xml", _paid_status(name, paid, batch))
    file.seek(0)
    return file


def _paid_status(name: str, paid: Allocation, batch: Batch) -> str:
    invoice, made = paid.debit.document, batch.created_at.astimezone(batch.provider.zone)
    assert invoice is not None
    day = max(paid.credit.booked_on, invoice.issued_on) if paid.amount > 0 else made.date()
    return paid_status_xml(name, invoice, paid.amount, day, made)
