from django.apps import AppConfig


class DefinedConfig(AppConfig):
    name = "trunkline.offers.defined"

    def ready(self) -> None:
        from trunkline.offers.defined.registering import register

        register()
