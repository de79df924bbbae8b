from importlib import import_module

from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "trunkline.billing"

    def ready(self) -> None:
        import_module("trunkline.billing.subscribers")
