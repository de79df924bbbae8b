"""Counting attempts in fixed windows of time, across processes.

Redis does the counting. Without it, and while it is away, each machine counts in files.
The libraries need a server for that: without one, and with a limit of 200 for four processes,
DRF's throttle let over 300 through and `limits` all 800 (`./dev bench libraries`).
"""

import hashlib
import logging
import shutil
from functools import cache
from pathlib import Path
from typing import NamedTuple

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

from trunkline.core import clock
from trunkline.infrastructure.breaker import Breaker

REDIS_PATIENCE_SECONDS = 0.5
REDIS_RETRY_SECONDS = 10
_HOUR = 3600

logger = logging.getLogger(__name__)


class Tally(NamedTuple):
    """The attempts in the present window, and how long that still lasts."""

    attempts: int
    seconds_left: int


def count_attempt(key: str, window_seconds: int) -> Tally:
    window, second = divmod(int(clock.now().timestamp()), window_seconds)
    name = hashlib.sha256(key.encode()).hexdigest()
    shared = settings.REDIS_URL and _redis_counter(settings.REDIS_URL).add(
        f"{settings.REDIS_PREFIX}requests:{window_seconds}:{window}:{name}", 2 * window_seconds
    )
    windows = settings.HOME / "requests" / f"{window_seconds}s"
    return Tally(shared or _add_in_file(windows, window, name), window_seconds - second)


def is_within_hourly_limit(key: str, most: int) -> bool:
    """Count one more attempt under this key."""
    return count_attempt(key, _HOUR).attempts <= most


class _RedisCounter:
    def __init__(self, url: str) -> None:
        self._client = redis.Redis.from_url(
            url,
            socket_connect_timeout=REDIS_PATIENCE_SECONDS,
            socket_timeout=REDIS_PATIENCE_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        self._breaker = Breaker(REDIS_RETRY_SECONDS)

    def add(self, key: str, seconds_kept: int) -> int | None:
        if not self._breaker.is_worth_trying():
            return None
        try:
            both = self._client.pipeline()
            both.incr(key)
            both.expire(key, seconds_kept)
            return both.execute()[0]
        except redis.RedisError as error:
            logger.warning("Counting requests on this machine, since Redis fails: %s", error)
            self._breaker.trip()
            return None


_redis_counter = cache(_RedisCounter)


def _add_in_file(windows: Path, window: int, name: str) -> int:
    """An attempt is one byte. Appending is atomic, so the place where it lands is its number."""
    folder = windows / str(window)
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        # Another process may still be counting in the window before.
        for earlier in windows.iterdir():
            if earlier.name.isdecimal() and int(earlier.name) < window - 1:
                shutil.rmtree(earlier, ignore_errors=True)
    with (folder / name).open("ab", buffering=0) as file:
        file.write(b".")
        return file.tell()
