from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate

from trunkline.infrastructure import seals, turnstile
from trunkline.infrastructure.folding import teach_sqlite


class InfrastructureConfig(AppConfig):
    name = "trunkline.infrastructure"
    # Its tables and migrations are stored under this name.
    label = "core"

    def ready(self) -> None:
        from trunkline.infrastructure.changes import triggers

        connection_created.connect(teach_sqlite)
        connection_created.connect(turnstile.install)
        for kind in (seals, triggers):
            pre_migrate.connect(kind.lift, sender=self)
            post_migrate.connect(kind.install, sender=self)
