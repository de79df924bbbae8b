from typing import Any

from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.settings.base import HOME, env

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME / "trunkline.sqlite3",
}
if _database_url := env.str("DATABASE_URL", ""):
    if not _database_url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres:// or sqlite://.")
    _database = env.db_url_config(_database_url)
DATABASES = {"default": _database}
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
_given = _database.get("OPTIONS", {})
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # Writers queue for the lock when they begin, instead of failing half way.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": float(_given.get("timeout", 30)),
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    # Or a silent host would hold a request for over two minutes, and an open connection for hours.
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": env.str("PGCONNECT_TIMEOUT", "") or 5,
        "keepalives_idle": 30,
        "keepalives_interval": 10,
        "tcp_user_timeout": 60_000,
        **_given,
    }
