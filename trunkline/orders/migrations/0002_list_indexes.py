import logging
from typing import Any

from django.db import DatabaseError, migrations, models, transaction

TABLES = ("orders_order", "orders_service")
# As Django writes `icontains`.
SEARCHED = ", ".join(
    f"upper({column}::text) gin_trgm_ops"
    for column in ("reference", "customer_reference", "keywords")
)


def index_words(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic(editor.connection.alias):
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    except DatabaseError as error:
        logging.getLogger(__name__).warning("Without pg_trgm, a search reads every row: %s", error)
        return
    for table in TABLES:
        editor.execute(f"CREATE INDEX {table}_words ON {table} USING gin ({SEARCHED})")


def forget_words(apps: Any, editor: Any) -> None:
    for table in TABLES:
        editor.execute(f"DROP INDEX IF EXISTS {table}_words")


class Migration(migrations.Migration):
    dependencies = [("orders", "0001_initial")]

    operations = [
        migrations.AddIndex(
            "order", models.Index(fields=["agreement", "status"], name="orders_to_count")
        ),
        migrations.AddIndex(
            "service", models.Index(fields=["agreement", "status"], name="services_to_count")
        ),
        migrations.RunPython(index_words, forget_words),
    ]
