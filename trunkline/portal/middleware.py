from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from trunkline.activity.uploads import MAX_FILES, MAX_MEGABYTES
from trunkline.core.registry import new_unit_of_work
from trunkline.web.pages import is_htmx

MAX_REQUEST_MEGABYTES = MAX_FILES * MAX_MEGABYTES + 1

GetResponse = Callable[[HttpRequest], HttpResponse]


def as_unit_of_work(get_response: GetResponse) -> GetResponse:
    """So each request sees the offers that are published as it comes in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with new_unit_of_work():
            return get_response(request)

    return middleware


def refuse_unreadable_requests(get_response: GetResponse) -> GetResponse:
    def middleware(request: HttpRequest) -> HttpResponse:
        # PostgreSQL cannot even look for text with a NUL in it.
        if "\0" in request.path:
            return HttpResponseNotFound()
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > MAX_REQUEST_MEGABYTES * 2**20:
            message = _("A request is limited to %(mb)s MB.") % {"mb": MAX_REQUEST_MEGABYTES}
            return HttpResponse(message, status=413, content_type="text/plain")
        return get_response(request)

    return middleware


def content_security_policy(get_response: GetResponse) -> GetResponse:
    policy = "; ".join(map(" ".join, settings.CONTENT_SECURITY_POLICY.items()))

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # Some browsers hold their own PDF viewer to it. Only PDFs of our own making have this type.
        if response.get("Content-Type") != "application/pdf":
            response["Content-Security-Policy"] = policy
        return response

    return middleware


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # The sign-in page belongs in the window, not inside a dialog or a table.
        if is_htmx(request):
            return HttpResponseClientRefresh()
        return super().handle_no_permission(request, view_func)
