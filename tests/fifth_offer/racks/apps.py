from importlib import import_module

from django.apps import AppConfig


class RacksConfig(AppConfig):
    name = "tests.fifth_offer.racks"

    def ready(self):
        import_module(f"{self.name}.registration").register()
