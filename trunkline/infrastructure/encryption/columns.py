"""Finding every stored secret, and rewriting it past the models."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.apps.registry import Apps
from django.db import connection, models

from trunkline.infrastructure.encryption.fields import EncryptedTextField

Rewrite = Callable[[str], str]

# For a library's model, whose fields we cannot choose: the keys in a JSON field that hold secrets.
SECRETS_IN_JSON: dict[tuple[str, str], tuple[str, ...]] = {}


@dataclass(frozen=True)
class SecretColumn:
    """A column that holds a secret or, under the `json_keys` of an object, secrets and lists."""

    table: str
    name: str
    json_keys: tuple[str, ...] = ()
    primary_key: str = "id"

    def rewritten(self, cell: str, rewrite: Rewrite) -> str:
        if not self.json_keys:
            return cell and rewrite(cell)
        content = json.loads(cell)
        for key in self.json_keys:
            if found := content.get(key):
                content[key] = rewrite(found) if isinstance(found, str) else [*map(rewrite, found)]
        return json.dumps(content)

    def stored(self) -> list[str]:
        found: list[str] = []

        def note(secret: str) -> str:
            found.append(secret)
            return secret

        for _key, cell in self._cells():
            self.rewritten(cell, note)
        return found

    def rewrite(self, rewrite: Rewrite) -> None:
        """Needs a transaction."""
        table, name, primary_key = self._quoted()
        cells = self._cells("FOR UPDATE" if connection.features.has_select_for_update else "")
        with connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE {table} SET {name} = %s WHERE {primary_key} = %s",
                [(self.rewritten(cell, rewrite), key) for key, cell in cells],
            )

    def _cells(self, locking: str = "") -> list[tuple[int | str, str]]:
        table, name, primary_key = self._quoted()
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT {primary_key}, {name} FROM {table} WHERE {name} IS NOT NULL {locking}"
            )
            return cursor.fetchall()

    def _quoted(self) -> list[str]:
        return [*map(connection.ops.quote_name, (self.table, self.name, self.primary_key))]


def secret_columns(apps: Apps) -> list[SecretColumn]:
    return [column for model in apps.get_models() for column in secret_columns_of(model)]


def secret_columns_of(model: type[models.Model]) -> list[SecretColumn]:
    meta = model._meta
    return [
        SecretColumn(meta.db_table, str(field.column), json_keys, str(meta.pk.column))
        for field in meta.local_concrete_fields
        if (json_keys := SECRETS_IN_JSON.get((meta.label, field.name), ()))
        or isinstance(field, EncryptedTextField)
    ]


def erase_former_values(columns: Iterable[SecretColumn]) -> None:
    """Both databases leave overwritten rows in their files until these are written afresh."""
    tables = {column.table for column in columns if column.stored()}
    if not tables or connection.in_atomic_block:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        else:
            cursor.execute(f"VACUUM FULL {', '.join(map(connection.ops.quote_name, tables))}")
