import logging
import re
import time
from collections.abc import Callable
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.functional import empty
from django.views import View

from trunkline.infrastructure.logs import on_behalf_of
from trunkline.portal.monitoring.metrics import REQUEST_SECONDS
from trunkline.portal.monitoring.probes import PROBES

logger = logging.getLogger("trunkline.requests")

REQUEST_ID = "X-Request-ID"
_USABLE_ID = re.compile(r"[A-Za-z0-9_.=-]{1,64}")

GetResponse = Callable[[HttpRequest], HttpResponse]


def observe_requests(get_response: GetResponse) -> GetResponse:
    """It comes first: probes ask a machine by its own address, and without TLS."""

    def middleware(request: Any) -> HttpResponse:
        if probe := PROBES.get(request.path):
            answer = probe(request)
            # Or Django would log each 503, though the answer says it all.
            answer._has_been_logged = True  # type: ignore[attr-defined]
            return answer
        given = request.headers.get(REQUEST_ID, "")
        request.id = given if _USABLE_ID.fullmatch(given) else uuid4().hex
        started = time.perf_counter()
        with on_behalf_of(request.id):
            response = get_response(request)
            response[REQUEST_ID] = request.id
            if not request.path.startswith(settings.STATIC_URL):
                _record(request, response.status_code, time.perf_counter() - started)
        return response

    return middleware


def _record(request: Any, status: int, seconds: float) -> None:
    # The route and not the path, which may hold the secret of an invitation or a reset.
    route = request.resolver_match.view_name if request.resolver_match else "none"
    method = request.method if request.method.lower() in View.http_method_names else "other"
    REQUEST_SECONDS.labels(route, method, f"{status // 100}xx").observe(seconds)
    user = getattr(request, "user", None)
    was_looked_up = getattr(user, "_wrapped", None) is not empty
    details = {
        "method": method,
        "route": route,
        "status": status,
        "ms": round(seconds * 1000),
        "user": getattr(user, "pk", None) if was_looked_up else None,
    }
    logger.info("%s %s %s", method, route, status, extra=details)
