"""Looking a thing up once, in work that needs it for each of many rows."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_answers = ContextVar[dict[Hashable, Any] | None]("answers", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """Only for work that changes nothing which a `remembered` function reads."""
    known = _answers.get()
    token = _answers.set({} if known is None else known)
    try:
        yield
    finally:
        _answers.reset(token)


def remembered(look_up: Callable[P, T]) -> Callable[P, T]:
    """Within `remembering`, the same arguments get the first answer. Elsewhere it is asked anew."""

    @wraps(look_up)
    def answer(*args: P.args, **kwargs: P.kwargs) -> T:
        known = _answers.get()
        if known is None:
            return look_up(*args, **kwargs)
        key = (look_up, args, tuple(kwargs.items()))
        if key not in known:
            known[key] = look_up(*args, **kwargs)
        return known[key]

    return answer
