from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from trunkline.core import seals


class CoreConfig(AppConfig):
    name = "trunkline.core"

    def ready(self) -> None:
        pre_migrate.connect(seals.lift, sender=self)
        post_migrate.connect(seals.install, sender=self)
