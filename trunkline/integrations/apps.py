from importlib import import_module

from django.apps import AppConfig


class IntegrationsConfig(AppConfig):
    name = "trunkline.integrations"

    def ready(self) -> None:
        for module in (
            "webhooks.announcing",
            "webhooks.sending",
            "tmf.events",
            "calendar.sources",
            "calendar.operations",
        ):
            import_module(f"trunkline.integrations.{module}")
