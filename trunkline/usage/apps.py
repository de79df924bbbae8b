from importlib import import_module

from django.apps import AppConfig


class UsageConfig(AppConfig):
    name = "trunkline.usage"

    def ready(self) -> None:
        for module in ("operations", "meters.subscribers"):
            import_module(f"{self.name}.{module}")
