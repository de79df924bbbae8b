"""Rows as the database holds them, past models and their signals, in JSON's own types."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection, models

from trunkline.infrastructure.encryption.columns import Rewrite, secret_columns_of

Row = list[Any]
Conversions = dict[str, Callable[[Any], Any]]

_MICROSECOND = timedelta(microseconds=1)
_ROWS_AT_A_TIME = 500

# By Django's name for the column's type. Text, JSON (as text) and numbers need no conversion.
_WRITTEN: Conversions = {
    "BinaryField": lambda value: b64encode(value).decode(),
    "BooleanField": bool,
    "DateField": str,
    "DateTimeField": lambda value: value.replace(tzinfo=value.tzinfo or UTC).isoformat(),
    "DecimalField": str,
    "DurationField": lambda value: value if isinstance(value, int) else value // _MICROSECOND,
    "GenericIPAddressField": str,
    "TimeField": str,
    "UUIDField": lambda value: UUID(str(value)).hex,
}
_READ: Conversions = {
    "BinaryField": b64decode,
    "DateTimeField": lambda text: connection.ops.adapt_datetimefield_value(
        datetime.fromisoformat(text)
    ),
    "DurationField": lambda count: count if connection.vendor == "sqlite" else count * _MICROSECOND,
}


class DatabaseTable:
    """One model's rows. Each secret in them passes through `rewrite_secret`, in or out."""

    def __init__(self, model: type[models.Model], rewrite_secret: Rewrite | None = None) -> None:
        self.model = model
        self._secrets: Conversions = {
            column.name: partial(column.rewritten, rewrite=rewrite_secret)
            for column in secret_columns_of(model)
            if rewrite_secret
        }
        self.name = model._meta.db_table
        self._quoted = connection.ops.quote_name(self.name)
        self._fields: dict[str, Any] = {
            str(field.column): field
            for field in model._meta.local_concrete_fields
            if not field.generated
        }
        self.columns = list(self._fields)

    def rows(self) -> Iterator[Row]:
        convert = self._converter(self.columns, _WRITTEN)
        key = _listed([str(field.column) for field in self.model._meta.pk_fields])
        with connection.chunked_cursor() as cursor:
            cursor.execute(f"SELECT {_listed(self.columns)} FROM {self._quoted} ORDER BY {key}")
            while batch := cursor.fetchmany(_ROWS_AT_A_TIME):
                yield from map(convert, batch)

    def file_names(self) -> Iterator[str]:
        for field in self._fields.values():
            if isinstance(field, models.FileField):
                names = self.model._base_manager.order_by().values_list(field.name, flat=True)
                yield from filter(None, names.iterator())

    def replace_rows(self, columns: list[str], rows: Iterable[Row]) -> None:
        converted: Any = map(self._converter(columns, _READ), rows)
        target = f"{self._quoted} ({_listed(columns)})"
        with connection.cursor() as cursor, connection.wrap_database_errors:
            cursor.execute(f"DELETE FROM {self._quoted}")
            if connection.vendor == "sqlite":
                blanks = ", ".join(["%s"] * len(columns))
                cursor.executemany(f"INSERT INTO {target} VALUES ({blanks})", converted)
                return
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in converted:
                    copy.write_row(row)

    def last_id(self) -> int | None:
        if not (key := self.model._meta.auto_field):
            return None
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [self.name])
            else:
                last = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
                cursor.execute(last, [self._quoted, key.column])
            given_out = cursor.fetchone()[0]
        highest = self.model._base_manager.aggregate(highest=models.Max("pk"))["highest"]
        return max(given_out or 0, highest or 0)

    def continue_after(self, last_id: int | None) -> None:
        if not (last_id and (key := self.model._meta.auto_field)):
            return
        with connection.cursor() as cursor:
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [self.name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [self.name, last_id])
            else:
                restart = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
                cursor.execute(restart, [self._quoted, key.column, last_id])

    def _converter(
        self, columns: list[str], conversions: Conversions
    ) -> Callable[[Sequence[Any]], Row]:
        kinds = [_kind(self._fields[column]) for column in columns]
        steps = [(at, conversions[kind]) for at, kind in enumerate(kinds) if kind in conversions]
        steps += [(columns.index(name), step) for name, step in self._secrets.items()]

        def convert(values: Sequence[object]) -> Row:
            row = list(values)
            for at, step in steps:
                if row[at] is not None:
                    row[at] = step(row[at])
            return row

        return convert


def tables_of(apps: Apps, rewrite_secret: Rewrite | None = None) -> list[DatabaseTable]:
    every = apps.get_models(include_auto_created=True)
    return [
        DatabaseTable(model, rewrite_secret)
        for model in every
        if model._meta.managed and not model._meta.proxy
    ]


def _kind(field: Any) -> str:
    return _kind(field.target_field) if field.is_relation else field.get_internal_type()


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, columns))
