from functools import cache
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import force_instance
from drf_spectacular.utils import Direction, OpenApiParameter
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS

from trunkline.web.api import idempotency, versions
from trunkline.web.api.errors import ErrorSerializer, ProblemSerializer
from trunkline.web.api.filters import parameters_of
from trunkline.web.api.openapi import shapes

_JSON, _MULTIPART = "application/json", "multipart/form-data"


class EndpointSchema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        view: Any = self.view
        if self.method in SAFE_METHODS or view.stores_nothing or view.answers_with_secret:
            return []
        key = {"type": "string", "maxLength": idempotency.MAX_KEY_LENGTH}
        description = "Repeat a request with the same key to get its first answer again."
        headers = [(idempotency.HEADER, key, description)]
        if self.method in ("PUT", "PATCH") and getattr(view, "detail", False):
            description = "The record's ETag. If it has changed since, the answer is a 409."
            headers.append((versions.HEADER, {"type": "string"}, description))
        return [
            OpenApiParameter(name, shape, OpenApiParameter.HEADER, False, text)
            for name, shape, text in headers
        ]

    def _get_filter_parameters(self) -> list[Any]:
        if not (self._is_list_view() and self._get_paginator()):
            return []
        parameters = []
        for name, (field, _narrow) in parameters_of(self.view).items():
            schema = self._map_serializer_field(field, "request")
            self._insert_field_validators(field, schema)
            # A query has no null.
            if isinstance(schema.get("type"), list):
                schema["type"] = schema["type"][0]
            described = (
                {"description": schema.pop("description")} if "description" in schema else {}
            )
            parameters.append({"name": name, "in": "query", "schema": schema, **described})
        return parameters

    def _get_paginator(self) -> object:
        return super()._get_paginator() if self.method == "GET" else None

    def _get_request_for_media_type(
        self, serializer: object, direction: Direction = "request"
    ) -> object:
        schema, is_required = super()._get_request_for_media_type(serializer, direction)
        return schema, is_required or isinstance(serializer, shapes.AnyOf)

    def _get_request_body(self, direction: Direction = "request") -> object:
        body = None if self.method in (*SAFE_METHODS, "DELETE") else self.get_request_serializer()
        if body is not None and not isinstance(body, dict):
            bodies: Any = _by_media_type(body)
            self.get_request_serializer = lambda: bodies  # type: ignore[method-assign]
        return super()._get_request_body(direction)

    def _get_response_bodies(self, direction: Direction = "response") -> Any:
        error = self.resolve_serializer(ErrorSerializer, direction).ref
        refusal = {"description": "Refused.", "content": {_JSON: {"schema": error}}}
        return {**super()._get_response_bodies(direction), "4XX": refusal}

    def _map_basic_serializer(self, serializer: object, direction: Direction) -> object:
        """A request may have no other fields, and an answer has all of its own."""
        schema = super()._map_basic_serializer(serializer, direction)
        if "properties" not in schema or isinstance(serializer, ProblemSerializer):
            return schema
        if direction == "request":
            return schema | {"additionalProperties": False}
        return schema | {"required": list(schema["properties"])}


def _by_media_type(body: Any) -> dict[str, Any]:
    """Files travel only as multipart, and nested objects only as JSON."""
    is_plain = isinstance(body, type) and issubclass(body, serializers.Serializer)
    fields = force_instance(body).fields if is_plain else {}

    def named(kind: type) -> tuple[str, ...]:
        return tuple(
            n
            for n, field in fields.items()
            if isinstance(getattr(field, "child", field), kind) or isinstance(field, kind)
        )

    files = named(serializers.FileField)
    if not files:
        return {_JSON: body}
    with_files = {_MULTIPART: _without(body, named(serializers.DictField), "WithFiles")}
    if any(fields[name].required for name in files):
        return with_files
    return {_JSON: _without(body, files, ""), **with_files}


@cache
def _without(body: Any, names: tuple[str, ...], suffix: str) -> type:
    name = body.__name__.removesuffix("Serializer") + suffix
    return type(name, (body,), {"__module__": body.__module__, **dict.fromkeys(names)})
