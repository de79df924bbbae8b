"""Inserting tens of thousands of rows, by `COPY` on PostgreSQL and one statement on SQLite.

On SQLite, `bulk_create` takes four times the CPU for 10,000 SIM bills (`./dev bench libraries`).
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models, transaction

from trunkline.core.fields import ExactField


def insert_records(model: type[models.Model], records: Iterable[models.Model]) -> None:
    """As `bulk_create`, but the records do not learn their keys."""
    database = transaction.get_connection()
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    rows = (
        [field.get_db_prep_save(field.pre_save(record, True), database) for field in fields]
        for record in records
    )
    _insert(model, fields, rows)


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Values are text, whole numbers, flags, exact numbers and JSON. Nothing has a default."""
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    to_convert = [
        (place, field)
        for place, field in enumerate(fields)
        if isinstance(field, ExactField | models.JSONField)
    ]

    def stored(row: Sequence[object]) -> list[Any]:
        values = list(row)
        for place, field in to_convert:
            values[place] = (
                json.dumps(row[place])
                if isinstance(field, models.JSONField)
                else field.get_prep_value(row[place])
            )
        return values

    # Made first, since making a row may need a query, which cannot run during a `COPY`.
    _insert(model, fields, [stored(row) for row in rows])


def _insert(model: type[models.Model], fields: Sequence[Any], rows: Iterable[list[Any]]) -> None:
    database = transaction.get_connection()
    quoted = database.ops.quote_name
    into = f"{quoted(model._meta.db_table)} ({', '.join(quoted(each.column) for each in fields)})"
    with database.cursor() as cursor:
        if database.vendor == "sqlite":
            blanks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {into} VALUES ({blanks})", rows)
            return
        with database.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
