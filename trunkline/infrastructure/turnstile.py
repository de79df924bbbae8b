"""SQLite has one writer and no queue, so work that writes without a pause would shut others out.

Whoever wants to write first takes a second lock, and holds it only while waiting for SQLite's. The
writer that has just finished must then wait for the one who stands there.
"""

import fcntl
import os
import time
from collections.abc import Callable
from typing import Any

_WRITES = ("BEGIN", "INSERT", "UPDATE", "DELETE")
_PAUSE = 0.002


def install(*, connection: Any, **signal: object) -> None:
    is_a_file = connection.vendor == "sqlite" and not connection.is_in_memory_db()
    if is_a_file and _in_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _in_turn)


def _in_turn(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
    database = context["connection"]
    if database.connection.in_transaction or not sql.startswith(_WRITES):
        return execute(sql, params, many, context)
    settings = database.settings_dict
    # The folder's lock needs no file of its own, and leaves SQLite's locks on its files alone.
    folder = os.open(os.path.dirname(os.path.abspath(settings["NAME"])), os.O_RDONLY)
    try:
        _wait_for(folder, settings["OPTIONS"].get("timeout", 5))
        return execute(sql, params, many, context)
    finally:
        os.close(folder)


def _wait_for(folder: int, seconds: float) -> None:
    """Past that time it goes on without its turn, and SQLite's own wait decides."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(_PAUSE)
        except OSError:
            # Some network file systems cannot lock a folder.
            return
        else:
            return
