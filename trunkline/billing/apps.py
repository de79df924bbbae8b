from importlib import import_module

from django.apps import AppConfig

_SUBSCRIBING = (
    "subscribers",
    "adjustments.kept_shares",
    "last_days",
    "adjustments.recurring",
    "ledger.namesakes",
    "moving_in.importing",
    "reminders.operations",
    "runs.large_previews",
    "runs.operations",
    "runs.schedules",
    "verifying.operations",
)


class BillingConfig(AppConfig):
    name = "trunkline.billing"

    def ready(self) -> None:
        for module in _SUBSCRIBING:
            import_module(f"{self.name}.{module}")
