"""So many requests for each user in each minute, counted across processes.

Redis does the counting. Without it, and while it is away, each machine counts in files.
"""

import fcntl
import logging
import time
from dataclasses import dataclass
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

from trunkline.core import clock

WINDOW_SECONDS = 60
REDIS_PATIENCE_SECONDS = 0.5
REDIS_RETRY_SECONDS = 10

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class RequestAllowance:
    limit: int
    used: int
    seconds_left: int

    @property
    def is_exceeded(self) -> bool:
        return self.used > self.limit

    @property
    def headers(self) -> dict[str, str]:
        return {
            "RateLimit-Limit": str(self.limit),
            "RateLimit-Remaining": str(max(self.limit - self.used, 0)),
            "RateLimit-Reset": str(self.seconds_left),
        }


def count_request(user_id: int) -> RequestAllowance | None:
    if not settings.API_RATE_LIMIT:
        return None
    window, second = divmod(int(clock.now().timestamp()), WINDOW_SECONDS)
    shared = settings.REDIS_URL and _redis_counter(settings.REDIS_URL).add(user_id, window)
    used = shared or _add_in_file(user_id, window)
    return RequestAllowance(settings.API_RATE_LIMIT, used, WINDOW_SECONDS - second)


class _RedisCounter:
    def __init__(self, url: str) -> None:
        self._client = redis.Redis.from_url(
            url,
            socket_connect_timeout=REDIS_PATIENCE_SECONDS,
            socket_timeout=REDIS_PATIENCE_SECONDS,
            retry=Retry(NoBackoff(), 0),
        )
        self._away_until = 0.0

    def add(self, user_id: int, window: int) -> int | None:
        """After a failure Redis is left alone for a while, so that not every request waits."""
        if time.monotonic() < self._away_until:
            return None
        key = f"{settings.REDIS_PREFIX}requests:{user_id}:{window}"
        try:
            both = self._client.pipeline()
            both.incr(key)
            both.expire(key, 2 * WINDOW_SECONDS)
            return both.execute()[0]
        except redis.RedisError as error:
            logger.warning("Counting API requests on this machine, since Redis fails: %s", error)
            self._away_until = time.monotonic() + REDIS_RETRY_SECONDS
            return None


_redis_counter = cache(_RedisCounter)


def _add_in_file(user_id: int, window: int) -> int:
    folder = settings.HOME / "requests"
    folder.mkdir(exist_ok=True)
    with (folder / str(user_id)).open("a+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        counted_window, _space, count = file.read().partition(" ")
        used = int(count) + 1 if counted_window == str(window) else 1
        file.truncate(0)
        file.write(f"{window} {used}")
    return used
