"""Trunkline sends nothing to the state's platforms: staff hand batches to an intermediary."""

import re
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.printouts import pdf_of
from trunkline.activity.transitions import Transition
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.models import Batch, Document, Transmission
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.phrases import Phrase
from trunkline.infrastructure import factur_x
from trunkline.infrastructure.locking import lock

DOCUMENTS_PER_BATCH = 500
_Status = Transmission.Status


def _when(*statuses: str) -> Transition:
    return Transition(
        Permission.BILL,
        None,
        when=lambda document: (
            hasattr(document, "transmission") and document.transmission.status in statuses
        ),
        unless=_("The e-invoice is not at that stage."),
    )


ANSWER = _when(_Status.WAITING, _Status.HANDED_OVER, _Status.ACCEPTED, _Status.REJECTED)
HAND_OVER_AGAIN = _when(_Status.HANDED_OVER, _Status.REJECTED)


@transaction.atomic
def make_batch(*, actor: Actor, provider: Provider) -> Batch:
    """Of the oldest that wait."""
    authorize(actor, Permission.BILL, provider)
    waiting = Transmission.objects.filter(provider=provider, status=_Status.WAITING)
    chosen = list(waiting.select_for_update().order_by("pk")[:DOCUMENTS_PER_BATCH])
    if not chosen:
        raise WrongState(_("No e-invoice of this provider waits."), field="provider")
    batch = Batch.objects.create(provider=provider, created_by=author(actor))
    batch.documents.add(*(transmission.document_id for transmission in chosen))
    waiting.filter(pk__in=[each.pk for each in chosen]).update(status=_Status.HANDED_OVER)
    return batch


def zip_of(batch: Batch) -> IO[bytes]:
    """A Factur-X invoice is its PDF; the others are their XML."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for document in batch.documents.order_by("pk"):
            printout = printout_of(document)
            if printout.xml_filename == factur_x.FILENAME:
                archive.writestr(printout.filename, pdf_of(printout))
            else:
                archive.writestr(printout.xml_filename, printout.xml)
    file.seek(0)
    return file


@transaction.atomic
def record_answer(
    *, actor: Actor, document: Document, identifier: str = "", rejection: str = ""
) -> bool:
    """A later answer replaces an earlier one. Tells whether this one is news."""
    ANSWER.begin(actor, document)
    form, transmission = FORMATS[document.seller.country], document.transmission
    lock(transmission)
    if not identifier and not rejection:
        raise InvalidInput(
            _("Give the identifier, or the reason for the rejection."), field="identifier"
        )
    if identifier and not re.fullmatch(form.identifier_pattern, identifier):
        message = _("This is no identifier of %(platform)s.") % {"platform": form.platform}
        raise InvalidInput(message, field="identifier")
    # A platform may number what it rejects, but no credit note may cite that number.
    identifier = "" if rejection else identifier
    status = _Status.REJECTED if rejection else _Status.ACCEPTED
    answer = (status, identifier, rejection)
    if answer == (transmission.status, transmission.identifier, transmission.rejection):
        return False
    transmission.status, transmission.identifier, transmission.rejection = answer
    transmission.save()
    if rejection:
        sentence = Phrase("The platform rejected the e-invoice.")
    else:
        sentence = Phrase("The platform accepted the e-invoice as {number}.", number=identifier)
    timeline.record(document, actor, sentence, remark=rejection, private=bool(rejection))
    return True


@transaction.atomic
def hand_over_again(*, actor: Actor, document: Document) -> None:
    HAND_OVER_AGAIN.begin(actor, document)
    Transmission.objects.filter(document=document).update(status=_Status.WAITING, rejection="")
    timeline.record(document, actor, Phrase("It goes into the next batch."), private=True)


def withhold_if_never_accepted(invoice: Document, credit_note: Document) -> None:
    """For the state a rejected invoice does not exist, so neither may its credit note."""
    if Transmission.objects.filter(document=invoice, status=_Status.REJECTED).exists():
        both = Transmission.objects.filter(document__in=[invoice, credit_note])
        both.update(status=_Status.WITHHELD)
