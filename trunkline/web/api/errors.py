"""One shape for every error: {"error": {"code", "message", "fields"}}."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from trunkline.core.errors import InvalidFields, Refusal
from trunkline.web.api.inputs import by_path

_STATUS = {
    "wrong_state": 409,
    "conflict": 409,
    "not_offered": 422,
    "key_reused": 422,
    "unknown_rule": 404,
}
# For what is refused before any operation is called.
_CODES = {
    400: "invalid_input",
    401: "not_authenticated",
    403: "permission_denied",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    413: "too_large",
    415: "unsupported_media_type",
    429: "rate_limited",
    500: "server_error",
}
_NOT_FOUND = _("There is no such thing, or it is not yours.")


class ProblemSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs. It stays the same when wording changes.")
    message = serializers.CharField(help_text="For people.")

    def get_fields(self) -> dict[str, serializers.Field]:
        by_field = serializers.DictField(
            child=serializers.CharField(), required=False, help_text="Messages by dotted path."
        )
        return {**super().get_fields(), "fields": by_field}


class ErrorSerializer(serializers.Serializer):
    error = ProblemSerializer()


def error_body(refusal: Refusal) -> dict[str, object]:
    body: dict[str, Any] = {"code": refusal.code, "message": str(refusal)}
    if fields := {path: text for path, text in refusal.by_field.items() if path}:
        body["fields"] = fields
    return {"error": body}


def error_response(status: int, message: object) -> JsonResponse:
    return JsonResponse(_plain_body(status, message), status=status)


def handle_exception(error: Exception, context: dict[str, object]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InvalidFields(by_path(error.detail))
    if isinstance(error, Refusal):
        return Response(error_body(error), status=_STATUS.get(error.code, 400))
    response = exception_handler(error, context)
    if response is not None:
        message = _NOT_FOUND if isinstance(error, Http404) else response.data["detail"]
        response.data = _plain_body(response.status_code, message)
    return response


# By the first part of an API's addresses: what it makes of a status and our own error body.
ERROR_SHAPES: dict[str, Callable[[int, Any], object]] = {"api": lambda status, body: body}


def is_for_a_program(request: HttpRequest) -> bool:
    return request.path_info.startswith(tuple(f"/{first}/" for first in ERROR_SHAPES))


def errors_as_json(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """For errors that arise outside an endpoint: in other middleware, or from a fault of ours."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        status, kind = response.status_code, response.get("Content-Type", "")
        if status < 400 or not is_for_a_program(request) or kind.startswith("application/json"):
            return response
        is_sentence = kind == "text/plain"
        message = response.text if is_sentence else f"{HTTPStatus(status).phrase}."
        shape = ERROR_SHAPES[request.path_info.split("/")[1]]
        response.content = JsonResponse(shape(status, _plain_body(status, message))).content
        response["Content-Type"] = "application/json"
        response["Content-Length"] = len(response.content)
        return response

    return middleware


def _plain_body(status: int, message: object) -> dict[str, object]:
    code = _CODES.get(status) or HTTPStatus(status).name.lower()
    return {"error": {"code": code, "message": str(message)}}
