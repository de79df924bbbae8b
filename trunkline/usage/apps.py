from importlib import import_module

from django.apps import AppConfig


class UsageConfig(AppConfig):
    name = "trunkline.usage"

    def ready(self) -> None:
        import_module("trunkline.usage.operations")
