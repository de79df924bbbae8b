"""Where a webhook may lead. A customer chooses it, and we call it from inside our network."""

import re
import socket
from collections.abc import Sequence
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address
from typing import NamedTuple
from urllib.parse import urlsplit

from django.utils.encoding import iri_to_uri

from trunkline.core.phrases import Phrase

Address = IPv4Address | IPv6Address

_PORTS = {"https": 443, "http": 80}
_NAME = re.compile(r"([a-z0-9_-]+\.)*[a-z][a-z0-9_-]*\.?")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")
# Older releases of Python take most of it for public.
_PROTOCOL_ASSIGNMENTS = IPv4Network("192.0.0.0/24")


class BadTarget(Exception):
    def __init__(self, reason: Phrase) -> None:
        super().__init__(reason)
        self.reason = reason


class Exemption(NamedTuple):
    network: IPv4Network | IPv6Network
    port: int | None

    def covers(self, address: Address, port: int) -> bool:
        return address in self.network and self.port in (None, port)


class WebhookAddress(NamedTuple):
    is_encrypted: bool
    host: str
    port: int
    path: str

    @classmethod
    def parse(cls, url: str) -> "WebhookAddress":
        malformed = BadTarget(Phrase("Give a whole address, such as https://example.com/hooks."))
        try:
            parts = urlsplit(url)
            host = (parts.hostname or "").encode("idna").decode()
            port = _PORTS[parts.scheme] if parts.port is None else parts.port
        except (ValueError, KeyError):
            raise malformed from None
        # A name ends in a word: 0x7f.1 and 2130706433 are addresses in disguise.
        is_host = _NAME.fullmatch(host) or (_literal(host) and "%" not in host)
        if not (parts.scheme in _PORTS and is_host and port and url.isprintable()) or " " in url:
            raise malformed
        if "@" in parts.netloc:
            raise BadTarget(Phrase("Leave out the user and password. Each request is signed."))
        path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        return cls(parts.scheme == "https", host, port, iri_to_uri(path))

    @property
    def evident_address(self) -> Address | None:
        """Where it leads, if that is known without asking a name server."""
        is_here = f".{self.host}".rstrip(".").endswith(".localhost")
        return IPv4Address("127.0.0.1") if is_here else _literal(self.host)

    def check(self, address: Address, allowances: Sequence[Exemption]) -> None:
        if any(allowance.covers(_unwrapped(address), self.port) for allowance in allowances):
            return
        if not is_public(address):
            # It names the host only: what our own name servers know is not the customer's to see.
            text = Phrase(
                "{host} is not on the public internet. An admin can allow it.", host=self.host
            )
            raise BadTarget(text)
        if not self.is_encrypted:
            raise BadTarget(USE_HTTPS)

    def check_without_lookup(self, allowances: Sequence[Exemption]) -> None:
        if address := self.evident_address:
            self.check(address, allowances)
        elif not (self.is_encrypted or allowances):
            raise BadTarget(USE_HTTPS)

    def checked_addresses(self, allowances: Sequence[Exemption]) -> list[Address]:
        """Connect to these, not to the name, which could lead elsewhere a moment later."""
        addresses = resolve(self.host)
        for address in addresses:
            self.check(address, allowances)
        return addresses


USE_HTTPS = Phrase("Use https://. Plain HTTP is only for networks that an admin has allowed.")


def resolve(host: str) -> list[Address]:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(ip_address(place[0]) for *_kind, place in found))


def is_public(address: Address) -> bool:
    address = _unwrapped(address)
    if isinstance(address, IPv6Address):
        is_tunnelled = address.sixtofour or address.teredo
        return address in _GLOBAL_UNICAST and address.is_global and not is_tunnelled
    return address.is_global and not (address.is_multicast or address in _PROTOCOL_ASSIGNMENTS)


def _unwrapped(address: Address) -> Address:
    """The IPv4 address for which an IPv6 one stands."""
    if address in _NAT64:
        return IPv4Address(address.packed[-4:])
    return getattr(address, "ipv4_mapped", None) or address


def _literal(host: str) -> Address | None:
    try:
        return ip_address(host)
    except ValueError:
        return None
