from dataclasses import dataclass
from typing import Any

from django.db import models

from trunkline.infrastructure.encryption.keys import UnreadableSecret, decrypt, encrypt


@dataclass(frozen=True)
class Unreadable:
    """The value of an `EncryptedTextField` whose key is missing.

    Its row can still be loaded, saved and deleted. Only `str` of it raises `UnreadableSecret`.
    """

    stored: str

    def __str__(self) -> str:
        raise UnreadableSecret


class EncryptedTextField(models.TextField):
    """Text that is encrypted in the database and plain in Python. It cannot be searched.

    Backups and `rotate_key` find every such field, and histories and exports do not show it.
    Use a value as `str(value)`, since it may be `Unreadable`.
    """

    def from_db_value(self, value: str | None, *context: object) -> str | Unreadable | None:
        if not value:
            return value
        try:
            return decrypt(value)
        except UnreadableSecret:
            return Unreadable(value)

    def to_python(self, value: object) -> object:
        return value if isinstance(value, Unreadable) else super().to_python(value)

    def get_prep_value(self, value: object) -> str | None:
        if isinstance(value, Unreadable):
            return value.stored
        text = super().get_prep_value(value)
        return encrypt(text) if text else text

    def get_lookup(self, lookup_name: str) -> Any:
        # Equal texts are stored differently, so a comparison would silently find nothing.
        return super().get_lookup(lookup_name) if lookup_name == "isnull" else None
