from importlib import import_module

from django.apps import AppConfig


class SlaConfig(AppConfig):
    name = "trunkline.sla"

    def ready(self) -> None:
        for feature in ("penalties", "delivery", "tickets", "availability", "tasks"):
            import_module(f"{self.name}.{feature}.subscribers")
        for module in ("delivery.actions", "delivery.derivations", "corrections", "panels"):
            import_module(f"{self.name}.{module}")
        for module in (
            "appointments.actions",
            "tasks.actions",
            "tasks.panels",
            "outages.operations",
        ):
            import_module(f"{self.name}.{module}")
