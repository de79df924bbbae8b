"""Mail is written to the outbox with the change that it reports, and sent by Celery."""

import logging
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from pathlib import Path
from smtplib import SMTPRecipientsRefused
from urllib.parse import urlsplit
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMessage, EmailMultiAlternatives, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.branding.queries import brand_among
from trunkline.accounts.languages import by_language
from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Role
from trunkline.activity.events import Event, publish, subscribe
from trunkline.activity.letterhead import put_on_letterhead
from trunkline.activity.models import Mail, Printout
from trunkline.activity.printouts import pdf_of
from trunkline.activity.smtp import PartlyRefused
from trunkline.core import clock
from trunkline.core.phrases import Phrase

logger = logging.getLogger(__name__)

# "No such user" may also come from a server that is set up wrongly for a while.
PATIENCE_WITH_REFUSALS = timedelta(days=5)


class MailQueued(Event, frozen=True):
    mail_id: int


@transaction.atomic
def queue_mail(
    *,
    to: Iterable[str],
    subject: str,
    body: str,
    printouts: Sequence[Printout] = (),
    provider: Provider | None = None,
) -> None:
    # Joining on spaces keeps a line break in users' text from starting a new header.
    mail = Mail.objects.create(
        recipients=sorted(set(to)), subject=" ".join(subject.split()), body=body, provider=provider
    )
    mail.printouts.add(*printouts)
    publish(MailQueued(mail_id=mail.pk))


def queue_translated_mail(
    *,
    to: Iterable[str],
    word: Callable[[], tuple[str, str]],
    printouts: Sequence[Printout] = (),
    provider: Provider | None = None,
) -> None:
    """`word` gives the subject and the body, and is called for each of the readers' languages."""
    for language, addresses in by_language(to).items():
        with translation.override(language):
            subject, body = word()
        queue_mail(to=addresses, subject=subject, body=body, printouts=printouts, provider=provider)


def tell_admins(news: Phrase, path: str) -> None:
    """Of something that concerns the whole installation, with a link to its page."""
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).exclude(email="")
    queue_translated_mail(
        to=list(admins.values_list("email", flat=True)),
        word=lambda: (news.headline(), f"{news}\n\n{settings.SITE_URL}{path}\n"),
    )


@subscribe(MailQueued, _("Send a mail"), name="activity.send_mail", external=True)
def send_mail(event: MailQueued) -> None:
    mail = Mail.objects.select_related("provider").get(pk=event.mail_id)
    if mail.sent_at:
        return
    transport = get_connection(settings.MAIL_TRANSPORT)
    message = EmailMultiAlternatives(
        mail.subject, mail.body, to=mail.recipients, connection=transport, headers=_headers(mail)
    )
    if mail.provider:
        put_on_letterhead(message, mail.provider)
    for printout in mail.printouts.all():
        message.attach(printout.filename, pdf_of(printout), "application/pdf")
        if printout.xml:
            message.attach(printout.xml_filename, printout.xml.encode(), "application/xml")
    try:
        message.send()
    except PartlyRefused as refusal:
        # Those left out get a mail of their own, so that the others do not get it again.
        with transaction.atomic():
            enclosed = list(mail.printouts.all())
            queue_mail(
                to=refusal.addresses,
                subject=mail.subject,
                body=mail.body,
                printouts=enclosed,
                provider=mail.provider,
            )
            _mark_sent(mail)
    except SMTPRecipientsRefused as refusal:
        is_final = all(code >= 500 for code, _text in refusal.recipients.values())
        if not is_final or clock.now() < mail.created_at + PATIENCE_WITH_REFUSALS:
            raise
        logger.error("Mail %s is given up: %s", mail.pk, refusal)
        Mail.objects.filter(pk=mail.pk).update(body="")
    else:
        _mark_sent(mail)


def _headers(mail: Mail) -> dict[str, str]:
    """Each attempt has the same id, so that a mailbox can tell a repeat."""
    name = f"{mail.pk}.{mail.created_at:%Y%m%d%H%M%S%f}"
    return {
        "Message-ID": f"<{name}@{urlsplit(settings.SITE_URL).hostname}>",
        "Auto-Submitted": "auto-generated",
    }


def _mark_sent(mail: Mail) -> None:
    Mail.objects.filter(pk=mail.pk).update(sent_at=clock.now(), body="")


class OutboxBackend(BaseEmailBackend):
    """Django's mail backend, so that invitations and password resets use the outbox too."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        provider = brand_among()
        for message in email_messages:
            subject, body = str(message.subject), str(message.body)
            queue_mail(to=message.to, subject=subject, body=body, provider=provider)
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
