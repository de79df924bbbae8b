"""Where a lower package finds what higher ones provide: offers, products, terms and the like."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

T = TypeVar("T")

# The request, job or command in hand. A source may keep what it has read for as long as that lasts.
unit_of_work = ContextVar[object | None]("unit_of_work", default=None)


@contextmanager
def new_unit_of_work() -> Iterator[None]:
    token = unit_of_work.set(object())
    try:
        yield
    finally:
        unit_of_work.reset(token)


class Registry(Generic[T]):
    """Things that higher packages hand to a lower one, by key.

    Most are registered at start-up. A `source` adds those that are stored, and so can change.
    """

    def __init__(self) -> None:
        self._entries: dict[str, T] = {}
        self._source: Callable[[str | None], Mapping[str, T]] = lambda key: {}

    def register(self, key: str, entry: T) -> None:
        if key in self._entries:
            raise ValueError(f"{key} is registered twice.")
        self._entries[key] = entry

    def register_all(self, entries: Mapping[str, T]) -> None:
        for key, entry in entries.items():
            self.register(key, entry)

    def add_source(self, source: Callable[[str | None], Mapping[str, T]]) -> None:
        """It is told the key that is wanted, or None if all are, and gives all that it has."""
        self._source = source

    def in_code(self) -> Mapping[str, T]:
        """Those registered at start-up. Reading them needs no database."""
        return self._entries

    def get(self, key: str) -> T | None:
        return self._entries[key] if key in self._entries else self._source(key).get(key)

    def keys(self) -> list[str]:
        return list(self._all())

    def items(self) -> list[tuple[str, T]]:
        return list(self._all().items())

    def __getitem__(self, key: str) -> T:
        return self._entries[key] if key in self._entries else self._source(key)[key]

    def __contains__(self, key: str) -> bool:
        return key in self._entries or key in self._source(key)

    def __iter__(self) -> Iterator[T]:
        return iter(self._all().values())

    def _all(self) -> Mapping[str, T]:
        stored = self._source(None).items()
        return self._entries | {key: each for key, each in stored if key not in self._entries}
