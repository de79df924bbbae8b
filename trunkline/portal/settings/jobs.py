import hashlib
from datetime import UTC, datetime

from celery.schedules import crontab
from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.server_urls import checked_redis_url
from trunkline.portal.settings.base import HOME, SECRET_KEY, env

_sweep_seconds = env.str("TRUNKLINE_SWEEP_SECONDS", "") or "15"
if not (_sweep_seconds.isdecimal() and 1 <= int(_sweep_seconds) <= 60):
    raise ImproperlyConfigured("TRUNKLINE_SWEEP_SECONDS must be a whole number from 1 to 60.")
SWEEP_SECONDS = int(_sweep_seconds)

REDIS_URL = checked_redis_url(env.str("REDIS_URL", ""))
# Without these, a request would wait for ever on a Redis that has stopped answering.
REDIS_TIMEOUTS = {"socket_connect_timeout": 2, "socket_timeout": 2}
EMBEDDED_BROKER = None if REDIS_URL else HOME / "broker.sqlite3"
# Installations that share a Redis must not take each other's messages.
REDIS_PREFIX = f"trunkline-{hashlib.sha256(SECRET_KEY.encode()).hexdigest()[:8]}:"
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{EMBEDDED_BROKER}"
# No message needs delivering again, and each acknowledgement that failed would block a process.
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"global_keyprefix": REDIS_PREFIX, "max_retries": 0, "ack_emulation": False, **REDIS_TIMEOUTS}
    if REDIS_URL
    else {"connect_args": {"timeout": 30}}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
CELERY_TASK_DEFAULT_QUEUE = "deadlines"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "trunkline.sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
        # So the first is sent at once.
        "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),
    },
    "verify": {"task": "trunkline.verify", "schedule": crontab(hour=1, minute=30)},
    "tidy": {
        "task": "trunkline.tidy",
        "schedule": 600,
        "options": {"expires": 600, "queue": "bulk"},
    },
}
CACHES: dict[str, dict[str, object]] = {
    "default": {
        "BACKEND": "trunkline.infrastructure.cache.RedisOrMemory",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": REDIS_PREFIX,
        "OPTIONS": REDIS_TIMEOUTS,
    }
    if REDIS_URL
    else {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": HOME / "cache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}
