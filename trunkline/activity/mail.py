"""Mail is written to the outbox with the change that it reports, and sent by Celery."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction

from trunkline.activity.events import Event, publish, subscribe
from trunkline.activity.models import Mail, Printout
from trunkline.activity.printouts import pdf_of
from trunkline.core import clock


class MailQueued(Event, frozen=True):
    mail_id: int


@transaction.atomic
def queue_mail(
    *, to: Iterable[str], subject: str, body: str, printouts: Sequence[Printout] = ()
) -> None:
    # Joining on spaces keeps a line break in users' text from starting a new header.
    mail = Mail.objects.create(
        recipients=sorted(set(to)), subject=" ".join(subject.split()), body=body
    )
    mail.printouts.add(*printouts)
    publish(MailQueued(mail_id=mail.pk))


@subscribe(MailQueued, external=True)
def send_mail(event: MailQueued) -> None:
    mail = Mail.objects.get(pk=event.mail_id)
    if mail.sent_at:
        return
    transport = get_connection(settings.MAIL_TRANSPORT)
    message = EmailMessage(mail.subject, mail.body, to=mail.recipients, connection=transport)
    for printout in mail.printouts.all():
        message.attach(printout.filename, pdf_of(printout), "application/pdf")
        if printout.xml:
            message.attach(printout.xml_filename, printout.xml.encode(), "application/xml")
    message.send()
    Mail.objects.filter(pk=mail.pk).update(sent_at=clock.now(), body="")


class OutboxBackend(BaseEmailBackend):
    """Django's mail backend, so that invitations and password resets use the outbox too."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            queue_mail(to=message.to, subject=str(message.subject), body=str(message.body))
        return len(email_messages)


class FolderBackend(BaseEmailBackend):
    """The transport when there is no mail server: one .eml file for each message."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = Path(settings.EMAIL_FILE_PATH)
        folder.mkdir(parents=True, exist_ok=True)
        for message in email_messages:
            name = f"{clock.now():%Y%m%d-%H%M%S}-{uuid4().hex[:8]}.eml"
            (folder / name).write_bytes(message.message().as_bytes())
        return len(email_messages)
