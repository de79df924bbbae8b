from collections.abc import Iterable

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends import smtp
from django.core.mail.message import sanitize_address


class PartlyRefused(Exception):
    """The server took the message for all but these addresses."""

    def __init__(self, addresses: Iterable[str]) -> None:
        self.addresses = sorted(addresses)
        super().__init__(self.addresses)


class SmtpBackend(smtp.EmailBackend):
    """Django's own reports success as soon as the server takes one of the recipients."""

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
