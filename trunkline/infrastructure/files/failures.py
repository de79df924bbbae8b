from collections.abc import Iterator
from contextlib import contextmanager

from trunkline.core.errors import Unavailable


@contextmanager
def as_unavailable(*failures: type[Exception]) -> Iterator[None]:
    """One error for every kind of store. A file that is simply not there stays what it is."""
    caught: tuple[type[Exception], ...] = (OSError, *failures)
    try:
        yield
    except (FileNotFoundError, Unavailable):
        raise
    except caught as failure:
        raise Unavailable(f"The file store cannot be used: {failure}") from failure
