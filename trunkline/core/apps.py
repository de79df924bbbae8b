from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from trunkline.core import seals


class CoreConfig(AppConfig):
    name = "trunkline.core"

    def ready(self) -> None:
        from trunkline.core.changes import triggers

        for kind in (seals, triggers):
            pre_migrate.connect(kind.lift, sender=self)
            post_migrate.connect(kind.install, sender=self)
