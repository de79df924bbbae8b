"""Shapes that drf-spectacular does not know, or describes too loosely."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension, OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import Direction
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema
from rest_framework import serializers

from trunkline.core.schemas import Label
from trunkline.web.api.inputs import DECIMAL, SchemaField


class AnyOf(serializers.Serializer):
    """Only for the schema: a body that has one of several shapes."""

    def __init__(self, name: str, shapes: Iterable[Any]) -> None:
        super().__init__()
        self.name, self.shapes = name, list(shapes)


class AnyOfShape(OpenApiSerializerExtension):
    target_class = AnyOf

    def get_name(self, auto_schema: AutoSchema, direction: Direction) -> str:
        return self.target.name

    def map_serializer(self, auto_schema: AutoSchema, direction: Direction) -> Any:
        resolve = auto_schema.resolve_serializer
        return {"anyOf": [resolve(shape, direction).ref for shape in self.target.shapes]}


class PydanticShape(OpenApiSerializerExtension):
    """Describes a pydantic model in the OpenAPI schema.

    Offers reuse each other's class names, so a name tells its offer, and parts are inline.
    """

    target_class = BaseModel
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: AutoSchema, direction: Direction) -> str:
        return name_of(self.target)

    def map_serializer(self, auto_schema: AutoSchema, direction: Direction) -> Any:
        return _json_schema(self.target, direction)


class SchemaFieldShape(OpenApiSerializerFieldExtension):
    target_class = SchemaField

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Direction) -> Any:
        refs = [self._ref(model, auto_schema, direction) for model in self.target.schemas]
        return refs[0] if len(refs) == 1 else {"anyOf": refs}

    def _ref(self, model: Any, auto_schema: AutoSchema, direction: Direction) -> object:
        if not self.target.is_draft:
            return auto_schema.resolve_serializer(model, direction).ref
        name, schema = f"{name_of(model)}Draft", _json_schema(model, "request", is_draft=True)
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, name)
        auto_schema.registry.register_on_missing(component)
        return component.ref


class DecimalShape(OpenApiSerializerFieldExtension):
    target_class = serializers.DecimalField

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Direction) -> Any:
        if direction == "response":
            return {"type": "string", "format": "decimal"}
        limits = {"minimum": self.target.min_value, "maximum": self.target.max_value}
        number = {name: float(limit) for name, limit in limits.items() if limit is not None}
        return {"anyOf": [{"type": "string", "pattern": DECIMAL}, {"type": "number", **number}]}


def name_of(model: Any) -> str:
    packages = model.__module__.split(".")
    offer = packages[packages.index("offers") + 1] if "offers" in packages[:-1] else ""
    return offer.title().replace("_", "") + model.__name__


class _Labelled(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> Any:
        described = super().model_schema(schema)
        for name, field in schema["cls"].model_fields.items():
            for label in field.metadata:
                if isinstance(label, Label) and name in described["properties"]:
                    needed = "An order needs it, a quote does not." if label.needed else ""
                    text = f"{label.help} {needed}".strip()
                    described["properties"][name] |= {"title": str(label.text)}
                    described["properties"][name] |= {"description": text} if text else {}
        return described


def _json_schema(model: Any, direction: str, *, is_draft: bool = False) -> Any:
    mode = "validation" if direction == "request" else "serialization"
    whole = model.model_json_schema(mode=mode, schema_generator=_Labelled)
    parts = whole.pop("$defs", {})

    def inline(node: Any) -> Any:
        if isinstance(node, list):
            return [inline(entry) for entry in node]
        if not isinstance(node, dict):
            return node
        part = inline(parts[node["$ref"].rpartition("/")[2]]) if "$ref" in node else {}
        left_out = {"$ref", "required"} if is_draft and "properties" in node else {"$ref"}
        return part | {key: inline(value) for key, value in node.items() if key not in left_out}

    return inline(whole)
