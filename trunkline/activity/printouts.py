import hashlib
from typing import Any, Protocol
from uuid import uuid4

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import timezone, translation

from trunkline.accounts.models import Agreement, Customer
from trunkline.activity.models import Printout, Subject
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.infrastructure import factur_x
from trunkline.infrastructure.pdf import render_pdf


class Printable(Protocol):
    @property
    def agreement(self) -> Agreement: ...
    @property
    def customer(self) -> Customer: ...
    @property
    def reference(self) -> str: ...


def render_document(
    subject: Printable, template: str, title: Phrase, context: dict[str, Any]
) -> str:
    """A document's HTML, in its agreement's language and time zone."""
    agreement = subject.agreement
    frame: dict[str, Any] = {
        "title": title,
        "reference": subject.reference,
        "agreement": agreement,
        "seller": agreement.provider,
        "buyer": subject.customer,
        "currency": agreement.offer.currency,
        "language": agreement.document_language,
        "printed_on": clock.today(agreement.zone),
        "is_specimen": settings.DEMO,
    } | context
    with translation.override(frame["language"]), timezone.override(agreement.zone):
        return render_to_string(template, frame)


def issue_printout(
    subject: Subject,
    *,
    template: str,
    title: Phrase,
    filename: str,
    context: dict[str, object],
    xml: str = "",
    xml_filename: str = "",
) -> Printout:
    """Fix a document's content now. Issuing the same name again returns the first."""
    printout, _created = Printout.objects.get_or_create(
        **subject.filing,
        filename=filename,
        defaults={
            "title": title,
            "xml": xml,
            "xml_filename": xml_filename,
            "html": lambda: render_document(subject, template, title, context),
        },
    )
    return printout


def issue_revision(
    subject: Subject, *, template: str, title: Phrase, stem: str, context: dict[str, object]
) -> Printout:
    """For a document that is issued again whenever it changes."""
    number = Printout.objects.filter(
        subject_reference=subject.reference, filename__startswith=stem
    ).count()
    if number:
        title, stem = (
            Phrase("{title}, revision {number}", title=title, number=number),
            f"{stem}-{number}",
        )
    return issue_printout(
        subject, template=template, title=title, filename=f"{stem}.pdf", context=context
    )


def pdf_of(printout: Printout) -> bytes:
    """The same bytes every time: the first rendering to be recorded is the one that is kept."""
    if not printout.sha256:
        is_hybrid = printout.xml_filename == factur_x.FILENAME
        content = render_pdf(printout.html, factur_x_xml=printout.xml if is_hybrid else "")
        # Not named after the printout: two who render it at once must not share a file.
        name = default_storage.save(f"printouts/{uuid4()}.pdf", ContentFile(content))
        unrendered = Printout.objects.filter(pk=printout.pk, sha256="")
        if not unrendered.update(file=name, sha256=hashlib.sha256(content).hexdigest()):
            default_storage.delete(name)
        printout.refresh_from_db()
    with default_storage.open(printout.file.name) as stored:
        return stored.read()
