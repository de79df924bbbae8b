from typing import Any

from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from trunkline.portal.installation import setup_lock
from trunkline.portal.upgrading import is_unfinished, require_known_migrations, upgrading


class Command(migrate.Command):
    """Django's, with the lock, the check and the copy of an upgrade at start-up."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        with setup_lock():
            executor = MigrationExecutor(connection)
            # Pruning is the way to forget migrations that are gone on purpose.
            if not options["prune"]:
                require_known_migrations(executor.loader)
            may_write = (
                options["migration_name"]
                or options["prune"]
                or executor.migration_plan(executor.loader.graph.leaf_nodes())
                or is_unfinished(executor.loader)
            )
            if options["plan"] or options["check_unapplied"] or not may_write:
                return super().execute(*args, **options)
            with upgrading():
                return super().execute(*args, **options)
