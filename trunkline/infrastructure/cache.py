"""Redis as the cache, without needing it: while it is away, each process keeps its own."""

import logging
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

from trunkline.infrastructure.breaker import Breaker

logger = logging.getLogger(__name__)

_redis = Breaker()


def _or_from_memory(name: str) -> Callable[..., Any]:
    def method(self: RedisCache, *args: Any, **kwargs: Any) -> object:
        if _redis.is_worth_trying():
            try:
                return getattr(RedisCache, name)(self, *args, **kwargs)
            except RedisError as failure:
                _redis.trip()
                logger.warning("Redis is unreachable, so the cache is in memory: %s", failure)
        return getattr(LocMemCache("stand-in", {}), name)(*args, **kwargs)

    return method


class RedisOrMemory(RedisCache):
    """A cache in Redis that falls back to memory while Redis is away.

    So people can still sign in, and their attempts are still counted.
    """

    add = _or_from_memory("add")
    get = _or_from_memory("get")
    set = _or_from_memory("set")
    touch = _or_from_memory("touch")
    delete = _or_from_memory("delete")
    incr = _or_from_memory("incr")
    has_key = _or_from_memory("has_key")
    get_many = _or_from_memory("get_many")
    set_many = _or_from_memory("set_many")
    delete_many = _or_from_memory("delete_many")
