from typing import Any, ClassVar

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import resolve
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from trunkline.web.api import idempotency, limits
from trunkline.web.api.errors import error_response


class Endpoint(APIView):
    """The base of every API view.

    Every endpoint names the permission that it needs; operations check their own as well.
    """

    permission: ClassVar[str]
    # What a write needs besides. It is checked before the input is read.
    write_permission: ClassVar[str | None] = None
    # For a POST that only works something out, which a read-only token may therefore ask for.
    stores_nothing = False
    # An answer with a secret in it is not kept for an Idempotency-Key.
    answers_with_secret = False
    http_method_names = ["get", "post", "put", "patch", "delete", "head"]

    @property
    def user(self) -> Any:
        return self.request.user

    def check_throttles(self, request: Request) -> None:
        if allowance := limits.count_request(self.user.pk):
            self.headers |= allowance.headers
            if allowance.is_exceeded:
                raise exceptions.Throttled(allowance.seconds_left)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method not in self.allowed_methods:
            raise exceptions.MethodNotAllowed(str(request.method))
        super().initial(request, *args, **kwargs)
        if not request.user.has_perm(self.permission):
            raise exceptions.PermissionDenied
        if request.method in SAFE_METHODS or self.stores_nothing:
            return
        if self.write_permission and not request.user.has_perm(self.write_permission):
            raise exceptions.PermissionDenied
        if getattr(request.auth, "is_read_only", False):
            raise exceptions.PermissionDenied(_("This token can only read."))
        key, method = request.headers.get(idempotency.HEADER), str(request.method).lower()
        handler = self.guarded(getattr(self, method))
        # Outside the guard: a repeat gets its first answer, although the first changed the record.
        if key and not self.answers_with_secret:
            handler = idempotency.once_per_key(handler, key)
        setattr(self, method, handler)

    def guarded(self, handler: idempotency.Handler) -> idempotency.Handler:
        """For an endpoint to wrap its writes."""
        return handler


class Download(Endpoint):
    """Answers with a file, whatever the request's Accept header asks for."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


@csrf_exempt
@login_not_required
def no_such_endpoint(request: HttpRequest) -> HttpResponse:
    if resolve(f"{request.path_info}/").func is no_such_endpoint:
        return error_response(404, _("There is no such endpoint."))
    if request.method in SAFE_METHODS:
        return redirect(request.get_full_path(force_append_slash=True), permanent=True)
    # Many clients would follow a redirect with a GET, and take its answer for success.
    return error_response(404, _("End the address with a slash."))
