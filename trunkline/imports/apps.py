from importlib import import_module

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "trunkline.imports"

    def ready(self) -> None:
        import_module("trunkline.imports.running")
        import_module("trunkline.imports.customers.importing")
