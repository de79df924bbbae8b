"""What a program can rely on in Trunkline's Python: each public name, its members and arguments.

Run as a script on a release's code, it prints that as JSON.
"""

import ast
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel


def public_names(source):
    """By module, those that it defines or lists in `__all__`."""
    for file in sorted((source / "trunkline").rglob("*.py")):
        parts = file.relative_to(source).with_suffix("").parts
        if not {"migrations", "__main__", "wsgi"} & set(parts):
            module = ".".join(parts).removesuffix(".__init__")
            names = {*_defined(ast.parse(file.read_text()).body)}
            names |= {*vars(import_module(module)).get("__all__", ())}
            yield module, sorted(name for name in names if not name.startswith("_"))


def _defined(statements):
    for statement in statements:
        if isinstance(statement, ast.ClassDef | ast.FunctionDef):
            yield statement.name
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            for target in getattr(statement, "targets", None) or [statement.target]:
                parts = target.elts if isinstance(target, ast.Tuple) else [target]
                yield from (part.id for part in parts if isinstance(part, ast.Name))


def shape_of(value):
    """Its arguments under "", and those of each public member of our own under its name."""
    shape = {"": _arguments(value)}
    if inspect.isclass(value):
        for base in (each for each in value.__mro__ if each.__module__.startswith("trunkline")):
            for name in (*vars(base), *vars(base).get("__annotations__", ())):
                if not name.startswith("_"):
                    shape[name] = _arguments(inspect.getattr_static(value, name, None))
    return shape


def _arguments(value):
    value = (
        getattr(value, "__func__", value) if type(value) in (classmethod, staticmethod) else value
    )
    if not issubclass(type(value), type) and not inspect.isfunction(value):
        return None
    # Its signature depends on whether it has been used yet.
    if inspect.isclass(value) and issubclass(value, BaseModel):
        fields = value.model_fields.items()
        return [[name, "KEYWORD_ONLY", field.is_required()] for name, field in fields]
    # A protocol has a stand-in for its constructor, which takes anything.
    if getattr(value.__init__, "__module__", "") == "typing":
        return None
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:
        return None
    return [[each.name, each.kind.name, each.default is each.empty] for each in parameters]


def breaks(released, today):
    """Why a call that fitted the released arguments might not fit today's."""
    if released is None or today is None:
        return
    by_name = {name: (at, kind, is_required) for at, (name, kind, is_required) in enumerate(today)}
    kinds = {kind for _name, kind, _is_required in today}
    for at, (name, kind, is_required) in enumerate(released):
        if kind.startswith("VAR_") or kind == "POSITIONAL_ONLY":
            if kind.startswith("VAR_") and kind not in kinds:
                yield f"no longer takes *{name}"
        elif name not in by_name:
            if "VAR_KEYWORD" not in kinds:
                yield f"has lost the argument {name}"
        elif kind == "POSITIONAL_OR_KEYWORD" and by_name[name][:2] != (at, kind):
            yield f"takes {name} in another place"
        elif by_name[name][2] and not is_required:
            yield f"now requires {name}"
    known = {name for name, _kind, _is_required in released}
    for name, kind, is_required in today:
        if is_required and name not in known and kind in ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD"):
            yield f"now requires {name}"


if __name__ == "__main__":
    import django

    django.setup()
    source = Path(sys.modules["trunkline"].__file__).parents[1]
    modules = {
        module: {name: shape_of(getattr(import_module(module), name)) for name in names}
        for module, names in public_names(source)
    }
    print(json.dumps({"source": str(source), "modules": modules}))
