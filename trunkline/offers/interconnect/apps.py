from importlib import import_module

from django.apps import AppConfig


class InterconnectConfig(AppConfig):
    name = "trunkline.offers.interconnect"

    def ready(self) -> None:
        import_module(f"{self.name}.registration").register()
