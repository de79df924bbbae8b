"""Turns the sample customer into many, with every row that hangs on it.

A copy's ids and references are the sample's with three more digits. So customers' rows lie
interleaved on disk, as they would after years of orders.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

from trunkline.accounts.models import Customer, User
from trunkline.activity.models import Job, Mail, Notification
from trunkline.infrastructure import seals
from trunkline.infrastructure.changes import triggers
from trunkline.infrastructure.models import Change

MAX_COPIES = 1000
_NUMBERED = r"""(-\d{4}-\d{5}|_id": \d+)"""
_MARK = "@@@"
_OTHERWISE = {
    "accounts.Customer.name": "name || ' ' || digits",
    # Else the page of one copy would add up the debts of all the others, as its namesakes'.
    "accounts.Customer.vat_number": "CASE n WHEN 0 THEN vat_number ELSE 'IT00000770156' END",
    "accounts.Customer.registration_number": "registration_number || digits",
    "accounts.Agreement.reference": "reference || '-' || digits",
    "billing.Account.reference": "'ACC-' || agreement_id || digits || '-' || payer_id || digits",
    "core.Change.record": r"regexp_replace(record, '(\d+)$', '\1' || digits)",
    # No measured page reads it, and it would double the database.
    "activity.Printout.html": "''",
}


def multiply(copies: int) -> None:
    copied = _models_under_customer() | {Job, Change}
    with transaction.atomic(), connection.cursor() as cursor:
        Mail.objects.all().delete()
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL maintenance_work_mem = '256MB'")
        with _unguarded(cursor):
            for model in copied:
                _copy(cursor, model, copies, copied)
            User.objects.update(customer=models.F("customer") * MAX_COPIES)
            # The sample's people belong to one copy, and would get no news of the others.
            news = Notification.objects.filter(user__customer__isnull=False)
            news.exclude(customer=models.F("user__customer")).delete()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(copied)):
            cursor.execute(statement)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def _models_under_customer() -> set[Any]:
    found: set[Any] = {Customer}
    candidates = {
        model
        for model in apps.get_models(include_auto_created=True)
        if model is not User and not model.__name__.startswith("Historical")
    }
    while more := {
        model
        for model in candidates - found
        if any(field.related_model in found for field in model._meta.concrete_fields)
    }:
        found |= more
    return found


def _copy(cursor: Any, model: Any, copies: int, copied: set[Any]) -> None:
    table, fields = model._meta.db_table, model._meta.concrete_fields
    cursor.execute(f"CREATE TEMP TABLE sample AS SELECT * FROM {table}; TRUNCATE {table}")
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_value(cursor, field, copied) for field in fields)
    cursor.execute(
        f"""INSERT INTO {table} ({columns}) SELECT {values}
        FROM (SELECT * FROM sample ORDER BY {model._meta.pk.column} OFFSET 0) AS originals
        CROSS JOIN LATERAL (
            SELECT n, lpad(n::text, 3, '0') AS digits FROM generate_series(0, {copies - 1}) AS n
            WHERE originals.{model._meta.pk.column} IS NOT NULL OFFSET 0
        ) AS copies;
        DROP TABLE sample"""
    )


def _value(cursor: Any, field: Any, copied: set[Any]) -> str:
    column = f'"{field.column}"'
    if special := _OTHERWISE.get(f"{field.model._meta.label}.{field.name}"):
        return special
    if field.related_model in copied or (field.primary_key and not field.is_relation):
        is_uuid = field.db_type(connection) == "uuid"
        return f"md5({column} || digits)::uuid" if is_uuid else f"{column} * {MAX_COPIES} + n"
    cursor.execute(f"SELECT 1 FROM sample WHERE {column}::text ~ %s", [_NUMBERED])
    if cursor.fetchone() and not isinstance(field, models.UUIDField):
        # Searching every copy would take minutes, so the places are marked in the sample.
        marked = rf"regexp_replace({column}::text, '{_NUMBERED}', '\1{_MARK}', 'g')"
        cursor.execute(f"ALTER TABLE sample ALTER {column} TYPE text USING {marked}")
        return f"replace({column}, '{_MARK}', digits)::{field.db_type(connection)}"
    return column


@contextmanager
def _unguarded(cursor: Any) -> Iterator[None]:
    """Checking keys and building indexes once at the end is many times faster."""
    cursor.execute(
        """SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
            format('ALTER TABLE %s ADD CONSTRAINT %I ', conrelid::regclass, conname)
                || pg_get_constraintdef(oid)
        FROM pg_constraint WHERE contype = 'f'
        UNION ALL
        SELECT format('DROP INDEX %I', indexname), indexdef FROM pg_indexes
        WHERE schemaname = current_schema() AND indexdef NOT LIKE 'CREATE UNIQUE%'"""
    )
    guards = cursor.fetchall()
    for kind in (seals, triggers):
        kind.lift(using="default")
    for drop, _restore in guards:
        cursor.execute(drop)
    yield
    for _drop, restore in guards:
        cursor.execute(restore)
    for kind in (seals, triggers):
        kind.install(using="default")
