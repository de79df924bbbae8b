"""Brings the database up to date: its tables, and then what the offers store in them."""

import sys

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.commands import migrate
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from trunkline.orders.upgrades.operations import outdated_offers, upgrade_offers
from trunkline.portal.upgrading import is_unfinished, require_known_migrations, upgrading


def update_schema(*, keep_copy: bool = True) -> None:
    """The caller holds the set-up lock."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    require_known_migrations(executor.loader)
    is_behind = executor.migration_plan(graph.leaf_nodes()) or is_unfinished(executor.loader)
    if not (outdated_offers() or is_behind):
        return
    print(f"Setting up the database of {settings.HOME} ...", file=sys.stderr)
    if _needs_only_tables():
        _create_tables(recording=sorted(graph.nodes))
        upgrade_offers(outdated_offers())
        return
    with upgrading(keep_copy=keep_copy):
        call_command(migrate.Command(), verbosity=0, skip_checks=True)
        upgrade_offers(outdated_offers())


def _needs_only_tables() -> bool:
    """On PostgreSQL the migrations add indexes, and an extra offer's may do anything."""
    is_empty = not connection.introspection.table_names()
    return is_empty and connection.vendor == "sqlite" and not settings.EXTRA_OFFER_APPS


def _create_tables(recording: list[tuple[str, str]]) -> None:
    """The same tables as the migrations make, in a tenth of the time and in one commit."""
    applied = MigrationRecorder.Migration
    with connection.schema_editor() as editor:
        editor.create_model(applied)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        applied.objects.bulk_create(applied(app=app, name=name) for app, name in recording)
    emit_post_migrate_signal(0, False, "default", apps=apps, plan=[])
