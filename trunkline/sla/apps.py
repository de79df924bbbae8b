from importlib import import_module

from django.apps import AppConfig


class SlaConfig(AppConfig):
    name = "trunkline.sla"

    def ready(self) -> None:
        for module in ("subscribers", "actions.delays", "panels"):
            import_module(f"trunkline.sla.{module}")
