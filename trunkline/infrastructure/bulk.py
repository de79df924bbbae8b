"""Inserting tens of thousands of rows.

On SQLite, `bulk_create` takes four times the CPU for 10,000 SIM bills (`./dev bench libraries`).
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection, models

from trunkline.core.fields import ExactField


def insert_rows(
    model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Values are text, whole numbers, flags, exact numbers and JSON. Nothing has a default."""
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
    table, blanks = connection.ops.quote_name(model._meta.db_table), ", ".join(["%s"] * len(fields))
    sql = f"INSERT INTO {table} ({columns}) VALUES ({blanks})"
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

    with connection.cursor() as cursor:
        cursor.executemany(sql, [stored(row) for row in rows])
