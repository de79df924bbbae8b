import ssl
from collections.abc import Iterable
from smtplib import SMTPException

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends import smtp
from django.core.mail.message import sanitize_address
from django.utils.functional import cached_property


class PartlyRefused(Exception):
    """The server took the message for all but these addresses."""

    def __init__(self, addresses: Iterable[str]) -> None:
        self.addresses = sorted(addresses)
        super().__init__(self.addresses)


class SmtpBackend(smtp.EmailBackend):
    """Sends mail through the server of EMAIL_URL.

    Django's own reports success as soon as the server takes one of the recipients.
    """

    @cached_property
    def ssl_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context()
        if settings.EMAIL_AUTHORITY_FILE:
            context.load_verify_locations(settings.EMAIL_AUTHORITY_FILE)
        return context

    def open(self) -> bool | None:
        """Where the URL can be read in two ways, the second is STARTTLS, checked as strictly."""
        try:
            return super().open()
        except (ssl.SSLCertVerificationError, SMTPException):
            raise
        except OSError:
            if not settings.EMAIL_FALLBACK_PORT:
                raise
        self.port, self.use_ssl, self.use_tls = settings.EMAIL_FALLBACK_PORT, False, True
        return super().open()

    def _send(self, message: EmailMessage) -> bool:
        assert self.connection is not None
        sender, *recipients = (
            sanitize_address(address, settings.DEFAULT_CHARSET)
            for address in (message.from_email, *message.recipients())
        )
        content = message.message().as_bytes(linesep="\r\n")
        if refused := self.connection.sendmail(sender, recipients, content):
            raise PartlyRefused(refused)
        return True
