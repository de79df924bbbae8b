from django.apps import AppConfig


class DeclarationsConfig(AppConfig):
    name = "trunkline.declarations"

    def ready(self) -> None:
        from trunkline.declarations.loading import load_offers

        load_offers()
