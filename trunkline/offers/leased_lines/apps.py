from importlib import import_module

from django.apps import AppConfig


class LeasedLinesConfig(AppConfig):
    name = "trunkline.offers.leased_lines"

    def ready(self) -> None:
        import_module(f"{self.name}.registration").register()
