"""One POST, to an address that was checked, within a fixed time.

It uses `http.client` because that follows no redirect, asks no proxy, and takes our own socket.
"""

import socket
import ssl
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse
from threading import Timer

from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.integrations.webhooks.targets import (
    Address,
    BadTarget,
    Exemption,
    WebhookAddress,
)

SECONDS_TO_ANSWER = 15.0
ADDRESSES_TRIED = 3
BYTES_KEPT = 500
LONGEST_RETRY_AFTER = timedelta(days=1)
_OVERLOADED = (429, 502, 503, 504)


@dataclass(frozen=True)
class SendResult:
    """What came of one request to a webhook.

    It `shows_strain` if the receiver is out of reach or asks us to slow down.
    """

    outcome: Phrase
    http_status: int | None = None
    answer: str = ""
    retry_after: timedelta = timedelta(0)
    shows_strain: bool = False

    @property
    def is_success(self) -> bool:
        return self.http_status is not None and 200 <= self.http_status < 300

    @property
    def is_gone(self) -> bool:
        return self.http_status == HTTPStatus.GONE


def post(
    url: str, body: bytes, headers: Mapping[str, str], allowances: Sequence[Exemption]
) -> SendResult:
    deadline = time.monotonic() + SECONDS_TO_ANSWER
    try:
        target = WebhookAddress.parse(url)
        addresses = target.checked_addresses(allowances)
        with _connection(target, addresses, deadline) as connection:
            connection.request("POST", target.path, body, dict(headers))
            with connection.getresponse() as response:
                return _result_of(response)
    except BadTarget as refusal:
        return SendResult(refusal.reason)
    except (OSError, HTTPException) as error:
        is_late = isinstance(error, TimeoutError) or time.monotonic() >= deadline
        return SendResult(
            Phrase("No answer in time.") if is_late else _cause(error), shows_strain=True
        )


@cache
def tls_context() -> ssl.SSLContext:
    return ssl.create_default_context()


@contextmanager
def _connection(
    target: WebhookAddress, addresses: Sequence[Address], deadline: float
) -> Iterator[HTTPConnection]:
    with _connect(addresses[:ADDRESSES_TRIED], target.port) as line, line.dup() as same_line:
        line.settimeout(SECONDS_TO_ANSWER)
        # A socket's own timeout starts afresh with each byte that trickles in.
        watchdog = Timer(deadline - time.monotonic(), _hang_up, [same_line])
        watchdog.start()
        try:
            with closing(HTTPConnection(target.host, target.port)) as connection:
                connection.auto_open = False
                connection.sock = line
                if target.is_encrypted:
                    connection.default_port = 443
                    name = target.host.removesuffix(".")
                    connection.sock = tls_context().wrap_socket(line, server_hostname=name)
                yield connection
        finally:
            watchdog.cancel()


def _connect(addresses: Sequence[Address], port: int) -> socket.socket:
    patience = SECONDS_TO_ANSWER / ADDRESSES_TRIED
    *first, last = addresses
    for address in first:
        with suppress(OSError):
            return socket.create_connection((str(address), port), patience)
    return socket.create_connection((str(last), port), patience)


def _hang_up(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def _result_of(response: HTTPResponse) -> SendResult:
    status, answer = response.status, b""
    with suppress(OSError, HTTPException):
        answer = response.read1(BYTES_KEPT)
    if 300 <= status < 400:
        outcome = Phrase(
            "HTTP {status}. No redirect is followed: give the final address.", status=status
        )
    else:
        outcome = Phrase("HTTP {status}.", status=status)
    return SendResult(
        outcome,
        status,
        answer.decode(errors="replace").replace("\0", ""),
        _wait_asked_for(response.headers.get("Retry-After", "").strip()),
        status in _OVERLOADED,
    )


def _wait_asked_for(text: str) -> timedelta:
    try:
        if text.isdecimal():
            wait = timedelta(seconds=int(text))
        else:
            until = parsedate_to_datetime(text)
            wait = until.replace(tzinfo=until.tzinfo or UTC) - clock.now()
    except (ValueError, OverflowError):
        return timedelta(0)
    return min(wait, LONGEST_RETRY_AFTER)


def _cause(error: Exception) -> Phrase:
    match error:
        case socket.gaierror():
            return Phrase("The host’s name was not found.")
        case ssl.SSLCertVerificationError():
            return Phrase("The certificate is not valid: {why}", why=error.verify_message)
        case ssl.SSLError():
            return Phrase("No secure connection could be agreed.")
        case ConnectionRefusedError():
            return Phrase("The connection was refused.")
        case OSError():
            return Phrase("The connection failed.")
    return Phrase("The answer was not HTTP.")
