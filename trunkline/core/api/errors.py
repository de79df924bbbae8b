"""One shape for every error: {"error": {"code", "message", "fields"}}."""

from typing import Any

from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from trunkline.core.errors import InvalidFields, Refusal

_STATUS = {"wrong_state": 409, "not_offered": 422, "key_reused": 422, "unknown_rule": 404}


class ProblemSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field]:
        by_field = serializers.DictField(child=serializers.CharField(), required=False)
        return {**super().get_fields(), "fields": by_field}


class ErrorSerializer(serializers.Serializer):
    error = ProblemSerializer()


def error_body(refusal: Refusal) -> dict[str, Any]:
    body: dict[str, Any] = {"code": refusal.code, "message": str(refusal)}
    if fields := {path: text for path, text in refusal.by_field.items() if path}:
        body["fields"] = fields
    return {"error": body}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = InvalidFields(_by_path(error.detail))
    if isinstance(error, Refusal):
        return Response(error_body(error), status=_STATUS.get(error.code, 400))
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = {"error": {"code": detail.code, "message": str(detail)}}
    return response


def _by_path(detail: Any, path: str = "") -> dict[str, str]:
    if not isinstance(detail, dict):
        return {path: " ".join(map(str, detail))}
    problems: dict[str, str] = {}
    for name, inner in detail.items():
        whole = name in ("non_field_errors", "__all__")
        problems |= _by_path(inner, path if whole else f"{path}.{name}".lstrip("."))
    return problems
