from importlib import import_module

from django.apps import AppConfig


class UsageConfig(AppConfig):
    name = "trunkline.usage"

    def ready(self) -> None:
        import_module(f"{self.name}.operations")
        import_module(f"{self.name}.cautions")
        for module in ("subscribers", "actions", "importing", "panels"):
            import_module(f"{self.name}.meters.{module}")
