from importlib import import_module

from django.apps import AppConfig


class SlaConfig(AppConfig):
    name = "trunkline.sla"

    def ready(self) -> None:
        for feature in ("penalties", "delivery", "tickets", "availability"):
            import_module(f"{self.name}.{feature}.subscribers")
        for module in ("delivery.actions", "delivery.derivations", "panels"):
            import_module(f"{self.name}.{module}")
