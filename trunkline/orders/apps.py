from importlib import import_module

from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "trunkline.orders"

    def ready(self) -> None:
        import_module("trunkline.orders.subscribers")
        import_module("trunkline.orders.moving_in.importing")
