from typing import Any, ClassVar

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework import exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from trunkline.core.api import idempotency
from trunkline.core.api.errors import ErrorSerializer


class EndpointSchema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method in SAFE_METHODS:
            return []
        description = "Repeat a request with the same key to get its first answer again."
        return [
            OpenApiParameter(idempotency.HEADER, str, OpenApiParameter.HEADER, False, description)
        ]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusal = self._get_response_for_code(ErrorSerializer, "4XX", direction=direction)
        return {**super()._get_response_bodies(direction), "4XX": refusal}


class Endpoint(APIView):
    """Every endpoint names the permission that it needs; operations check their own as well."""

    permission: ClassVar[str]
    schema = EndpointSchema()

    @property
    def user(self) -> Any:
        return self.request.user

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if not request.user.has_perm(self.permission):
            raise exceptions.PermissionDenied
        method = str(request.method).lower()
        key = request.headers.get(idempotency.HEADER)
        if key and request.method not in SAFE_METHODS and hasattr(self, method):
            setattr(self, method, idempotency.once_per_key(getattr(self, method), key))


class Download(Endpoint):
    """Answers with a file, whatever the request's Accept header asks for."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


@csrf_exempt
@login_not_required
def no_such_endpoint(request: HttpRequest) -> JsonResponse:
    error = {"code": "not_found", "message": _("There is no such endpoint.")}
    return JsonResponse({"error": error}, status=404)
