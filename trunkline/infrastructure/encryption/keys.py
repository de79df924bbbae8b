"""The keys that encrypt stored secrets, and what a secret looks like in the database."""

import os
import secrets
from base64 import urlsafe_b64encode
from contextlib import suppress
from tempfile import NamedTemporaryFile

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from trunkline.core.errors import Unavailable

_ENCRYPTED = "fernet:"
# Put before a secret whose key an admin has declared lost. It is kept in case the key turns up.
_GIVEN_UP = "lost:"


class UnreadableSecret(Unavailable):
    """A stored secret was encrypted with a key that this process does not have."""

    def __str__(self) -> str:
        return "A stored secret cannot be read without its key. Run `trunkline rotate_key`."


class Keyring:
    """Encrypts with its first key, and decrypts with any."""

    def __init__(self, *keys: str) -> None:
        self._fernet = MultiFernet([Fernet(_derived(key)) for key in keys])

    def encrypt(self, secret: str) -> str:
        return _ENCRYPTED + self._fernet.encrypt(secret.encode()).decode()

    def decrypt(self, stored: str) -> str:
        """What was stored readable is returned as it is."""
        token = stored.removeprefix(_GIVEN_UP)
        if not token.startswith(_ENCRYPTED):
            return stored
        try:
            return self._fernet.decrypt(token.removeprefix(_ENCRYPTED).encode()).decode()
        except InvalidToken:
            raise UnreadableSecret from None

    def lacks_key_for(self, stored: str) -> bool:
        """Not if the secret has been given up."""
        try:
            self.decrypt(stored)
        except UnreadableSecret:
            return not is_given_up(stored)
        return False

    def take_over(self, stored: str, source: "Keyring") -> str:
        """The secret under our key, or marked as given up if `source` cannot read it."""
        try:
            return self.encrypt(source.decrypt(stored))
        except UnreadableSecret:
            return _GIVEN_UP + stored.removeprefix(_GIVEN_UP)


def encrypt(secret: str) -> str:
    return own_keyring().encrypt(secret)


def decrypt(stored: str) -> str:
    return own_keyring().decrypt(stored)


def is_given_up(stored: str) -> bool:
    return stored.startswith(_GIVEN_UP)


def new_key() -> str:
    return secrets.token_urlsafe(32)


def own_keyring(*further: str) -> Keyring:
    """The home's file is read each time, so that running processes follow a change of key."""
    if not settings.ENCRYPTION_KEY and not _keys_in_file():
        _write_key_file([new_key()], replace=False)
        if not _keys_in_file():
            raise ImproperlyConfigured(f"{settings.ENCRYPTION_KEY_FILE} is empty.")
    keys = [settings.ENCRYPTION_KEY, *_keys_in_file(), *settings.OLD_ENCRYPTION_KEYS, *further]
    return Keyring(*filter(None, keys))


def renew_key_file() -> None:
    """The earlier keys stay in it, as another process may be writing a secret just now."""
    _write_key_file([new_key(), *_keys_in_file()], replace=True)


def _keys_in_file() -> list[str]:
    try:
        return settings.ENCRYPTION_KEY_FILE.read_text().split()
    except FileNotFoundError:
        return []


def _write_key_file(keys: list[str], *, replace: bool) -> None:
    """It is on disk before anything is encrypted with it, and racing processes agree on one."""
    path = settings.ENCRYPTION_KEY_FILE
    with NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write("".join(f"{key}\n" for key in keys))
        draft.flush()
        os.fsync(draft.fileno())
    if replace:
        os.replace(draft.name, path)
    else:
        with suppress(FileExistsError):
            os.link(draft.name, path)
        os.unlink(draft.name)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _derived(key: str) -> bytes:
    derivation = HKDF(SHA256(), length=32, salt=None, info=b"trunkline stored secrets")
    return urlsafe_b64encode(derivation.derive(key.encode()))
