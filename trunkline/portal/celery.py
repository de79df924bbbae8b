import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "trunkline.portal.settings")

EMBEDDED_POLL_SECONDS = 0.2

app = Celery("trunkline")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Web threads other than the first would otherwise get Celery's unconfigured default app.
app.set_default()


@signals.setup_logging.connect
def keep_djangos_logging(**signal: object) -> None:
    """Celery leaves logging alone if anyone listens for this."""


@signals.worker_init.connect
def poll_embedded_broker_often(**signal: object) -> None:
    # As a transport option this would be passed on to SQLAlchemy, which rejects it.
    from kombu.transport.sqlalchemy import Transport

    Transport.polling_interval = EMBEDDED_POLL_SECONDS


@signals.task_postrun.connect
def date_what_a_task_changed(**signal: object) -> None:
    from trunkline.infrastructure.changes.dating import date_changes

    date_changes()
