import hashlib

from trunkline.portal.settings.base import HOME, SECRET_KEY, env

REDIS_URL = env.str("REDIS_URL", "")
EMBEDDED_BROKER = None if REDIS_URL else HOME / "broker.sqlite3"
# Installations that share a Redis must not take each other's messages.
REDIS_PREFIX = f"trunkline-{hashlib.sha256(SECRET_KEY.encode()).hexdigest()[:8]}:"
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{EMBEDDED_BROKER}"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"global_keyprefix": REDIS_PREFIX, "socket_connect_timeout": 2, "max_retries": 0}
    if REDIS_URL
    else {"connect_args": {"timeout": 30}}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "deadlines"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "trunkline.sweep", "schedule": 15, "options": {"expires": 60}},
    "tidy": {
        "task": "trunkline.tidy",
        "schedule": 600,
        "options": {"expires": 600, "queue": "bulk"},
    },
}
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": REDIS_PREFIX,
    }
    if REDIS_URL
    else {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": HOME / "cache",
    }
}
