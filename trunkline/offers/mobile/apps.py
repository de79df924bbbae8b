from importlib import import_module

from django.apps import AppConfig


class MobileConfig(AppConfig):
    name = "trunkline.offers.mobile"

    def ready(self) -> None:
        import_module(f"{self.name}.registration").register()
