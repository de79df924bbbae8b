"""Files of any size under a passphrase.

Such a file is `_HEADING`, a salt, and a Cobblestone-256 stream (c2sp.org/chunked-encryption) whose
key scrypt makes of the passphrase and the salt.
"""

import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from io import RawIOBase
from pathlib import Path
from typing import IO, Any

from cryptography.cobblestone import Cobblestone256Decryptor, Cobblestone256Encryptor
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from trunkline.core.errors import InvalidInput

_HEADING = b"trunkline-encrypted-1\n"
_SALT_BYTES = 16
# A Cobblestone stream begins with a salt of its own and a commitment to its key.
_COMMITMENT_BYTES = 56
_BYTES_AT_A_TIME = 2**18


class _Encrypting(RawIOBase):
    def __init__(self, target: IO[bytes], encryptor: Cobblestone256Encryptor) -> None:
        self._target, self._encryptor = target, encryptor

    def write(self, content: Any) -> int:
        self._target.write(self._encryptor.update(content))
        return len(content)


@contextmanager
def encrypting(target: IO[bytes], passphrase: str) -> Iterator[RawIOBase]:
    salt = os.urandom(_SALT_BYTES)
    encryptor = Cobblestone256Encryptor(_key(passphrase, salt), _HEADING)
    target.write(_HEADING + salt)
    yield _Encrypting(target, encryptor)
    target.write(encryptor.finalize())


def is_encrypted(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_HEADING)) == _HEADING


def decrypt_file(path: Path, target: IO[bytes], passphrase: str) -> None:
    """What it has written to `target` is whole only if it returns."""
    with path.open("rb") as source:
        source.seek(len(_HEADING))
        decryptor = Cobblestone256Decryptor(_key(passphrase, source.read(_SALT_BYTES)), _HEADING)
        try:
            decryptor.update(source.read(_COMMITMENT_BYTES))
        except InvalidTag:
            raise InvalidInput(f"That is not the passphrase of {path}.") from None
        try:
            while content := source.read(_BYTES_AT_A_TIME):
                target.write(decryptor.update(content))
            target.write(decryptor.finalize())
        except InvalidTag:
            raise InvalidInput(f"{path} is damaged or cut short.") from None


def _key(passphrase: str, salt: bytes) -> bytes:
    # Keyboards differ in how they send an accent.
    text = unicodedata.normalize("NFC", passphrase).encode(errors="surrogateescape")
    return Scrypt(salt, length=32, n=2**16, r=8, p=2).derive(text)
