import gc
from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "trunkline.portal"

    def ready(self) -> None:
        # With the default of 700, a tenth of a large job goes on looking for garbage.
        gc.set_threshold(50_000)
        import_module("trunkline.portal.celery")
        import_module("trunkline.portal.monitoring.job_subjects")
