from importlib import import_module

from django.apps import AppConfig


class CatalogConfig(AppConfig):
    name = "trunkline.catalog"

    def ready(self) -> None:
        import_module("trunkline.catalog.files")
