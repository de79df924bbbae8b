from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "trunkline.portal"

    def ready(self) -> None:
        import_module("trunkline.portal.celery")
