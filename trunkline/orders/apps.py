from importlib import import_module

from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "trunkline.orders"

    def ready(self) -> None:
        for feature in ("quotes", "ordering", "proposals", "delivery"):
            import_module(f"{self.name}.{feature}.subscribers")
        for module in ("delivery.derivations", "moving_in.importing", "services.recurring_charges"):
            import_module(f"{self.name}.{module}")
        for module in ("services.agreement_end", "sales.sending", "repricing.operations"):
            import_module(f"{self.name}.{module}")
        for module in (
            "projects.ordering",
            "renewals.reminders",
            "details.importing",
            "products.lists",
            "services.invoice_lines",
        ):
            import_module(f"{self.name}.{module}")
