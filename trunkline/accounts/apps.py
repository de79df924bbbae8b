from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "trunkline.accounts"

    def ready(self) -> None:
        for module in ("audit.watching", "signing_in.two_factor"):
            import_module(f"trunkline.accounts.{module}")
        for module in ("lists.standard", "custom_fields.filters"):
            import_module(f"trunkline.accounts.{module}")
