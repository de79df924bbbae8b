"""A certificate and its private key, from the files in which KSeF or a certifier hands them out."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import IO, Any, NamedTuple

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.utils.translation import gettext as _

from trunkline.core import clock
from trunkline.core.errors import InvalidInput

LARGEST_FILE = 100_000
_KEY_BEGINS = "-----BEGIN PRIVATE KEY-----"


class KeyPair(NamedTuple):
    """Both as PEM, the key without a password."""

    certificate: str
    key: str

    @classmethod
    def of(cls, stored: object) -> "KeyPair":
        certificate, begins, key = str(stored).partition(_KEY_BEGINS)
        return cls(certificate, begins + key)

    @property
    def serial(self) -> str:
        return f"{self._parsed.serial_number:016X}"

    @property
    def valid_until(self) -> datetime:
        return self._parsed.not_valid_after_utc

    @property
    def _parsed(self) -> x509.Certificate:
        return x509.load_pem_x509_certificate(self.certificate.encode())


def read_key_pair(files: Sequence[IO[bytes]], password: str, field: str) -> str:
    """From one PKCS #12 file, or from a certificate and a key, each PEM or DER. As it is stored."""
    contents, secret = [file.read(LARGEST_FILE) for file in files], password.encode() or None
    certificate = _first(
        contents,
        x509.load_pem_x509_certificate,
        x509.load_der_x509_certificate,
        lambda content: pkcs12.load_key_and_certificates(content, secret)[1],
    )
    key = _first(
        contents,
        *(
            partial(load, password=each)
            for each in (secret, None)
            for load in (serialization.load_pem_private_key, serialization.load_der_private_key)
        ),
        lambda content: pkcs12.load_key_and_certificates(content, secret)[0],
    )
    if not (certificate and isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey)):
        message = _("Give the certificate together with its private key, and check the password.")
        raise InvalidInput(message, field=field)
    if key.public_key() != certificate.public_key():
        raise InvalidInput(_("This key is not the certificate's."), field=field)
    if certificate.not_valid_after_utc < clock.now():
        raise InvalidInput(_("This certificate has expired."), field=field)
    pem = serialization.Encoding.PEM
    plain_key = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return (certificate.public_bytes(pem) + plain_key).decode()


def _first(contents: list[bytes], *readers: Callable[[bytes], Any]) -> Any:
    for content in contents:
        for read in readers:
            with suppress(ValueError, TypeError, UnsupportedAlgorithm):
                if found := read(content):
                    return found
    return None
