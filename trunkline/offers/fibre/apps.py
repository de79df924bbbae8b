from importlib import import_module

from django.apps import AppConfig


class FibreConfig(AppConfig):
    name = "trunkline.offers.fibre"

    def ready(self) -> None:
        import_module(f"{self.name}.registration").register()
