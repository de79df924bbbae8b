from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "trunkline.reports"

    def ready(self) -> None:
        import_module(f"{self.name}.customers")
