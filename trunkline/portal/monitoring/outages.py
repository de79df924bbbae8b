"""What a request gets when the database or the file store fails under it."""

import logging
import sys
from collections.abc import Callable
from typing import Any

from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from trunkline.core.errors import Unavailable
from trunkline.infrastructure.database_failures import is_database_out, is_deadlock
from trunkline.infrastructure.encryption.keys import UnreadableSecret
from trunkline.web.api.errors import is_for_a_program
from trunkline.web.api.json import MAX_JSON_BYTES

logger = logging.getLogger("trunkline.requests")
TRIES = 3

_WRITES = ("INSERT", "UPDATE", "DELETE")


class _Commits:
    """Notes whether any write of a request has lasted. After that it cannot simply run again."""

    has_saved = False

    def __call__(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        result = execute(sql, *rest)
        is_noted = (waiting[1] == self._note for waiting in connection.run_on_commit)
        if sql.startswith(_WRITES) and not (self.has_saved or any(is_noted)):
            connection.on_commit(self._note)
        return result

    def _note(self) -> None:
        self.has_saved = True


class ExplainOutages:
    """It also runs a request again that lost a deadlock, if none of it was saved."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.commits = _Commits()
        if request.method in ("GET", "HEAD"):
            return self.get_response(request)
        length = request.headers.get("Content-Length", "")
        if "json" in request.content_type and length.isdecimal():
            if int(length) > MAX_JSON_BYTES:
                return _plain(
                    413, _("JSON input is limited to %(mb)s MB.") % {"mb": MAX_JSON_BYTES // 10**6}
                )
            # Read now, so that a second try can read it too.
            request.kept_body = request.body
        with connection.execute_wrapper(request.commits):
            return self.get_response(request)

    def process_exception(self, request: Any, error: Exception) -> HttpResponse | None:
        for _try in range(1, TRIES):
            if not is_deadlock(error) or request.commits.has_saved:
                break
            logger.warning("A request lost a deadlock, and runs again: %s", error)
            try:
                return _run_again(request)
            except DatabaseError as again:
                error = again
        return explained(request, error)


def _run_again(request: Any) -> HttpResponse:
    for _name, files in request.FILES.lists():
        for file in files:
            file.seek(0)
    view = request.resolver_match
    response = view.func(request, *view.args, **view.kwargs)
    return response.render() if hasattr(response, "render") else response


def explained(request: Any, error: BaseException) -> HttpResponse | None:
    """None for an error that is no outage."""
    if is_database_out(error):
        message = _(
            "The database is not available just now, and nothing was saved."
            " Please try again in a few minutes."
        )
        if getattr(request, "commits", _Commits()).has_saved:
            message = _(
                "The database failed, and only a part was saved."
                " Check the result before you try again."
            )
    elif isinstance(error, UnreadableSecret):
        message = _(
            "A stored secret cannot be read, because its encryption key is missing."
            " Ask an admin to restore the key or to replace the secret."
        )
    elif isinstance(error, Unavailable):
        message = _("Files cannot be stored or read just now. Please try again in a few minutes.")
    else:
        return None
    logger.error("%s", error)
    if is_for_a_program(request):
        return _plain(503, message)
    return HttpResponse(render_to_string("503.html", {"message": message}), status=503)


def server_error(request: HttpRequest) -> HttpResponse:
    """For an error in middleware too, as when the session cannot be read."""
    error = sys.exception()
    return (error and explained(request, error)) or defaults.server_error(request)


def _plain(status: int, message: str) -> HttpResponse:
    return HttpResponse(message, status=status, content_type="text/plain")
