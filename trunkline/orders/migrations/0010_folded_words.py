from typing import Any

from django.db import migrations

TABLES = ("orders_order", "orders_service")
SEARCHED = ", ".join(
    f"trunkline_fold({column}::text) gin_trgm_ops"
    for column in ("reference", "customer_reference", "keywords")
)


# As the lookup `has_number` writes it.
DIGITS = "regexp_replace(keywords, '[^0-9]+', '', 'g') gin_trgm_ops"


def index_folded_words(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    with editor.connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'")
        if not cursor.fetchone():
            return
    for table in TABLES:
        editor.execute(f"DROP INDEX IF EXISTS {table}_words")
        editor.execute(f"CREATE INDEX {table}_words ON {table} USING gin ({SEARCHED}, {DIGITS})")


class Migration(migrations.Migration):
    dependencies = [("orders", "0009_back_office"), ("core", "0004_folding")]
    operations = [migrations.RunPython(index_folded_words, migrations.RunPython.noop)]
