"""Telling a database that cannot work just now from a mistake of ours."""

from django.db import InterfaceError, OperationalError

_DEADLOCK = "40P01"
# Lost connections, a lack of space or memory, a shutdown, a failing disk, and a read-only standby.
_POSTGRES_IS_OUT = ("08", "53", "57P", "58", "25006")
_SQLITE_IS_OUT = (
    "SQLITE_FULL",
    "SQLITE_IOERR",
    "SQLITE_BUSY",
    "SQLITE_CANTOPEN",
    "SQLITE_READONLY",
)


def is_deadlock(error: BaseException) -> bool:
    return getattr(error.__cause__, "sqlstate", None) == _DEADLOCK


def is_database_out(error: BaseException) -> bool:
    """Whether it is down or full, so that the same request may work later."""
    cause = error.__cause__
    if name := getattr(cause, "sqlite_errorname", None):
        return name.startswith(_SQLITE_IS_OUT)
    if state := getattr(cause, "sqlstate", None):
        return state.startswith((*_POSTGRES_IS_OUT, _DEADLOCK))
    # Without a state, the server was never reached.
    return hasattr(cause, "sqlstate") and isinstance(error, OperationalError | InterfaceError)
