import hashlib

from django.core.cache import cache

from trunkline.core import clock

_HOUR = 3600


def is_within_hourly_limit(key: str, most: int) -> bool:
    """Count one more attempt under this key."""
    hour = int(clock.now().timestamp()) // _HOUR
    name = f"attempts:{hour}:{hashlib.sha256(key.encode()).hexdigest()}"
    attempts = cache.get(name, 0) + 1
    cache.set(name, attempts, _HOUR)
    return attempts <= most
