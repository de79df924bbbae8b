"""What other programs rely on, as lines that can be compared.

`offers` may only grow. `demands` maps each thing that a caller must send to the line that it is
part of, and may grow only in parts that are new.
"""

import re

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator


def routes(_before):
    return {"offers": sorted(set(_routes(get_resolver(), "/", ""))), "demands": {}}


def _routes(resolver, prefix, namespace):
    for route in resolver.url_patterns:
        # What a view calls a part of the path is its own business.
        path = prefix + re.sub(r"<(\w+:)?\w+>", r"<\1>", str(route.pattern))
        if isinstance(route, URLResolver):
            yield from _routes(route, path, f"{route.namespace}:" if route.namespace else namespace)
        else:
            yield from (path, f"the name {namespace}{route.name}")


def commands(_before):
    offers, demands = set(), {}
    for name, app in get_commands().items():
        parser = load_command_class(app, name).create_parser("trunkline", name)
        offers.add(name)
        positional = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            for flag in action.option_strings or [f"argument {positional.index(action) + 1}"]:
                line = f"{name} {flag}"
                offers.add(f"{line} alone" if action.nargs == 0 else f"{line} with a value")
                offers.update(f"{line} {choice}" for choice in action.choices or ())
                if action.nargs in ("*", "+"):
                    offers.add(f"{line} with several values")
                if action.required and action.nargs != "*":
                    demands[line] = name
    return {"offers": sorted(offers), "demands": demands}


def openapi(_before):
    schema = SchemaGenerator().get_schema(public=True)
    api = _Api(schema["components"]["schemas"])
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            api.add_operation(f"{method.upper()} {path}", operation)
    return {"offers": sorted(api.offers), "demands": api.demands}


class _Api:
    def __init__(self, components):
        self.components, self.offers, self.demands = components, set(), {}

    def add_operation(self, name, operation):
        self.offers.add(name)
        for parameter in operation.get("parameters", ()):
            line = f"{name} {parameter['in']} {parameter['name']}"
            self._add(line, parameter.get("schema", {}), is_sent=True)
            if parameter.get("required"):
                self.demands[line] = name
        for kind, body in operation.get("requestBody", {}).get("content", {}).items():
            self._add(f"{name} takes {kind}", body.get("schema", {}), is_sent=True)
        for status, response in operation["responses"].items():
            self.offers.add(f"{name} gives {status}")
            for kind, body in response.get("content", {}).items():
                self._add(f"{name} gives {status} {kind}", body.get("schema", {}), is_sent=False)

    def _add(self, line, schema, *, is_sent, within=(), is_a_choice=False):
        self.offers.add(line)
        if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in within:
            schema, within = self.components[name], (*within, name)
        types = schema.get("type", [])
        types = [types] if isinstance(types, str) else types
        self.offers.update(f"{line} as {kind}" for kind in types if is_sent or kind != "null")
        self.offers.update(f"{line} = {value}" for value in schema.get("enum", ()))
        if is_sent and not is_a_choice:
            self.demands |= {f"{line}.{field}": line for field in schema.get("required", ())}
        parts = [(f"{line}.{field}", part) for field, part in schema.get("properties", {}).items()]
        parts += [(line, part) for part in schema.get("allOf", ())]
        parts += [
            (f"{line}[]", schema[key])
            for key in ("items", "additionalProperties")
            if isinstance(schema.get(key), dict)
        ]
        for place, part in parts:
            self._add(place, part, is_sent=is_sent, within=within, is_a_choice=is_a_choice)
        for part in [*schema.get("oneOf", ()), *schema.get("anyOf", ())]:
            self._add(line, part, is_sent=is_sent, within=within, is_a_choice=True)
