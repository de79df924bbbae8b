"""Database triggers that refuse to change what must never change.

A model lists them in `seals`. They are lifted before migrations and installed after, because
SQLite drops a table's triggers whenever a migration rebuilds it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from django.apps import apps
from django.db import connections

_MESSAGE = "this record is final and cannot be changed"


@dataclass(frozen=True)
class Seal:
    """A trigger that refuses a statement on rows for which the SQL condition `when` holds."""

    statement: Literal["INSERT", "UPDATE", "DELETE"]
    when: str = "TRUE"


def install(*, using: str, **signal: object) -> None:
    lift(using=using)
    connection = connections[using]
    with connection.cursor() as cursor:
        for table, name, seal in _declared(using):
            trigger = f"CREATE TRIGGER {name} BEFORE {seal.statement} ON {table} FOR EACH ROW"
            if connection.vendor == "sqlite":
                cursor.execute(
                    f"{trigger} WHEN {seal.when} BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
                )
                continue
            row = "OLD" if seal.statement == "DELETE" else "NEW"
            cursor.execute(
                f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
                f" IF {seal.when} THEN"
                f" RAISE integrity_constraint_violation USING MESSAGE = '{_MESSAGE}';"
                f" END IF; RETURN {row}; END $$"
            )
            cursor.execute(f"{trigger} EXECUTE FUNCTION {name}()")


def lift(*, using: str, **signal: object) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for _table, name, _seal in _declared(using):
            if connection.vendor == "sqlite":
                cursor.execute(f"DROP TRIGGER IF EXISTS {name}")
            else:
                cursor.execute(f"DROP FUNCTION IF EXISTS {name} CASCADE")


def _declared(using: str) -> Iterator[tuple[str, str, Seal]]:
    existing = connections[using].introspection.table_names()
    for model in apps.get_models():
        table = model._meta.db_table
        if table in existing:
            for seal in getattr(model, "seals", ()):
                yield table, f"seal_{table}_{seal.statement.lower()}", seal
