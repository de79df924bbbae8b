"""Keeps the released names of `moved` importable, with a warning that gives the new name."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from operator import attrgetter
from types import ModuleType

from trunkline import moved


def _full(name: str) -> str:
    return f"trunkline.{name}"


def _parent(name: str) -> str:
    return name.rpartition(".")[0]


_HOMES = {_full(old): [*map(_full, new.split())] for old, new in moved.MODULES.items()}
_NEW_NAMES = {_full(old): new for old, new in moved.RENAMED.items()}
_PACKAGES = set(map(_parent, _HOMES))
_FORWARDED = {*_HOMES, *_PACKAGES, *map(_parent, _NEW_NAMES)}
_DELETED: dict[tuple[str, str], tuple[ModuleType, str]] = {}
_REPLACED: dict[tuple[str, str], list[object]] = {}


class _ReleasedModule(ModuleType):
    """A module that looks up what it no longer holds in the place where that is now.

    Assignments go there too, so that a program's tests can still patch by the released name.
    """

    def __getattr__(self, name: str) -> object:
        if name == "__all__":
            held = (each for home in _homes_of(self) for each in vars(home))
            renamed = (old.rpartition(".") for old in _NEW_NAMES)
            former = [old for module, _, old in renamed if module == self.__name__]
            return [each for each in (*held, *former) if not each.startswith("_")]
        if (child := f"{self.__name__}.{name}") in _HOMES:
            return import_module(child)
        # Python asks for a submodule by this way before it imports it.
        is_submodule = PathFinder.find_spec(child, vars(self).get("__path__", []))
        if is_submodule or not (found := _find(self, name)):
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        home, new_name = found
        _warn(f"{self.__name__}.{name}", f"{home.__name__}.{new_name}")
        return attrgetter(new_name)(home)

    def __setattr__(self, name: str, value: object) -> None:
        is_own = name in vars(self) or isinstance(value, ModuleType)
        found = _DELETED.pop((self.__name__, name), None) or (not is_own and _find(self, name))
        home, new_name = found or (self, name)
        if found and new_name in vars(home):
            _REPLACED.setdefault((self.__name__, name), []).append(vars(home)[new_name])
        vars(home)[new_name] = value

    def __delattr__(self, name: str) -> None:
        home, new_name = (name not in vars(self) and _find(self, name)) or (self, name)
        # Test tools undo the patch of a name that a module does not itself hold by deleting it.
        if earlier := _REPLACED.get((self.__name__, name)):
            vars(home)[new_name] = earlier.pop()
            return
        ModuleType.__delattr__(home, new_name)
        _DELETED[self.__name__, name] = home, new_name


def _homes_of(module: ModuleType) -> list[ModuleType]:
    return [*map(import_module, _HOMES.get(module.__name__, ()))] or [module]


def _find(module: ModuleType, name: str) -> tuple[ModuleType, str] | None:
    """The module that defines it now, or else one that imports it, and its name there."""
    new_name = _NEW_NAMES.get(f"{module.__name__}.{name}", name)
    if name.startswith("__") or not (module.__name__ in _HOMES or new_name != name):
        return None
    held = new_name.partition(".")[0]
    holders = [home for home in _homes_of(module) if held in vars(home)]
    holders.sort(key=lambda home: getattr(vars(home)[held], "__module__", "") != home.__name__)
    return (holders[0], new_name) if holders else None


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} is now {new}.", DeprecationWarning, stacklevel=3)


class _ForwardingLoader(Loader):
    """Loads what is left of a released module, if anything is, and has it forward the rest."""

    def __init__(self, real: Loader | None) -> None:
        self._real = real

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if self._real and module.__spec__:
            module.__loader__ = module.__spec__.loader = self._real
            self._real.exec_module(module)
        elif name in _HOMES:
            _warn(name, " and ".join(_HOMES[name]))
        if name in _PACKAGES:
            vars(module).setdefault("__path__", [])
        module.__class__ = _ReleasedModule


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _FORWARDED:
            return None
        spec = PathFinder.find_spec(name, path)
        # A folder that an upgrade left behind with only compiled files in it has no origin.
        if spec is None or spec.origin is None:
            spec = ModuleSpec(name, None)
        spec.loader = _ForwardingLoader(spec.loader)
        return spec


def forward_released_names() -> None:
    sys.meta_path.insert(0, _Finder())
