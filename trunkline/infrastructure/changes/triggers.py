"""Like the seals, these are lifted before migrations and installed after."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connections
from django.db.models import F
from django.db.models.expressions import RawSQL

from trunkline.infrastructure.changes.watching import Mention, is_watched, naming
from trunkline.infrastructure.models import Change

_PREFIX = "note_change_"
_ROW = "{row}"
_ROWS_OF = {"INSERT": ["NEW"], "UPDATE": ["OLD", "NEW"], "DELETE": ["OLD"]}


class _Watch(NamedTuple):
    """`records` is a query for the names of the records that change with a row of `model`."""

    model: Any
    records: str
    columns: tuple[str, ...] = ()
    statements: tuple[str, ...] = tuple(_ROWS_OF)


def install(*, using: str, **signal: object) -> None:
    lift(using=using)
    connection = connections[using]
    existing = connection.introspection.table_names()
    if Change._meta.db_table not in existing:
        return
    bodies = defaultdict[tuple[str, str], str](str)
    for watch in dict.fromkeys(_watches(using)):
        for statement in watch.statements if watch.model._meta.db_table in existing else ():
            bodies[watch.model._meta.db_table, statement] += _note(watch, statement, connection)
    with connection.cursor() as cursor:
        for (table, statement), body in bodies.items():
            name = f"{_PREFIX}{statement.lower()}_{table}"
            trigger = f"CREATE TRIGGER {name} AFTER {statement} ON {table} FOR EACH ROW"
            if connection.vendor == "sqlite":
                cursor.execute(f"{trigger} BEGIN {body} END")
            else:
                cursor.execute(
                    f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$"
                    f" BEGIN {body} RETURN NULL; END $$; {trigger} EXECUTE FUNCTION {name}()"
                )


def lift(*, using: str, **signal: object) -> None:
    connection = connections[using]
    if connection.vendor == "sqlite":
        find, drop = "SELECT name FROM sqlite_master WHERE name LIKE %s", "DROP TRIGGER {}"
    else:
        find = "SELECT proname FROM pg_proc WHERE pg_function_is_visible(oid) AND proname LIKE %s"
        drop = "DROP FUNCTION {} CASCADE"
    with connection.cursor() as cursor:
        cursor.execute(find, [f"{_PREFIX}%"])
        for (name,) in cursor.fetchall():
            cursor.execute(drop.format(name))


def _note(watch: _Watch, statement: str, connection: Any) -> str:
    records = " UNION ".join(watch.records.replace(_ROW, row) for row in _ROWS_OF[statement])
    insert = (
        f"INSERT INTO {Change._meta.db_table} (record)"
        f" SELECT name FROM ({records}) AS changed WHERE name IS NOT NULL"
    )
    if statement != "UPDATE":
        return f"{insert};"
    # Saving a record as it was is no change.
    columns = watch.columns or [field.column for field in watch.model._meta.concrete_fields]
    old, new = (", ".join(f'{row}."{name}"' for name in columns) for row in ("OLD", "NEW"))
    if connection.vendor == "sqlite":
        return f"{insert} AND ({old}) IS NOT ({new});"
    return f"IF ({old}) IS DISTINCT FROM ({new}) THEN {insert}; END IF;"


def _watches(using: str) -> Iterator[_Watch]:
    model: Any
    for model in filter(is_watched, apps.get_models()):
        prefix, key = naming(model)
        column = model._meta.pk.column if key == "pk" else key
        own = f"SELECT '{prefix}' || {_ROW}.\"{column}\" AS name"
        yield _Watch(model, own, statements=("INSERT", "UPDATE"))
        for entry in model.changes_with:
            if isinstance(entry, Mention):
                named = f"SELECT {_ROW}.{entry.reference} AS name"
                yield _Watch(apps.get_model(entry.model), named, entry.columns)
            else:
                yield _watch_of_path(model, entry, using)


def _watch_of_path(model: Any, path: str, using: str) -> _Watch:
    *way, last = path.split("__")
    owner = model
    for step in way:
        owner = owner._meta.get_field(step).related_model
    field = owner._meta.get_field(last)

    def records(column: str) -> str:
        prefix, key = naming(model)
        link = {"__".join(way) or "pk": RawSQL(f'{_ROW}."{column}"', ())}
        found = model._base_manager.filter(**link).order_by().values(found_key=F(key))
        sql, _no_parameters = found.query.get_compiler(using).as_sql()
        return f"SELECT '{prefix}' || found_key AS name FROM ({sql}) AS matching"

    if field.many_to_many and field.concrete:
        return _Watch(field.remote_field.through, records(field.m2m_column_name()))
    if field.many_to_many:
        return _Watch(field.through, records(field.field.m2m_reverse_name()))
    if not field.concrete:
        return _Watch(field.related_model, records(field.field.column))
    return _Watch(owner, records(owner._meta.pk.column), (field.column,), ("UPDATE",))
