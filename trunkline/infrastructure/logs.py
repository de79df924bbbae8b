"""A request's id goes with it into every log line, and into the jobs that it causes."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_request_id = ContextVar("request_id", default="")


def current_request_id() -> str:
    return _request_id.get()


@contextmanager
def on_behalf_of(request: str) -> Iterator[None]:
    token = _request_id.set(request)
    try:
        yield
    finally:
        _request_id.reset(token)


class AddRequestId(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        # Django logs an error response after the middleware has returned, but names the request.
        request = getattr(record, "request", None)
        record.request_id = current_request_id() or getattr(request, "id", None)
        return True
