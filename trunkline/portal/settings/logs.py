from django.core.exceptions import ImproperlyConfigured

from trunkline.portal.settings.base import env

_FORMATS = {
    "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    "json": {
        "()": "pythonjsonlogger.json.JsonFormatter",
        "fmt": "%(levelname)s %(name)s %(message)s %(request_id)s",
        "rename_fields": {"levelname": "level", "name": "logger"},
        "timestamp": "time",
    },
}
_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")

_format = env.str("TRUNKLINE_LOG_FORMAT", "").lower() or "plain"
_level = env.str("TRUNKLINE_LOG_LEVEL", "").upper() or ("INFO" if _format == "json" else "WARNING")
if _format not in _FORMATS:
    raise ImproperlyConfigured("TRUNKLINE_LOG_FORMAT must be plain or json.")
if _level not in _LEVELS:
    raise ImproperlyConfigured(f"TRUNKLINE_LOG_LEVEL must be one of {', '.join(_LEVELS)}.")

METRICS_TOKEN = env.str("TRUNKLINE_METRICS_TOKEN", "")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"request_id": {"()": "trunkline.infrastructure.logs.AddRequestId"}},
    "formatters": {"chosen": _FORMATS[_format]},
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "formatter": "chosen",
            "filters": ["request_id"],
        }
    },
    "root": {"handlers": ["stderr"], "level": "ERROR" if _level == "ERROR" else "WARNING"},
    "loggers": {
        "django": {"level": "ERROR"},
        "gunicorn.error": {"handlers": [], "propagate": True},
        "trunkline": {"level": _level},
    },
}
