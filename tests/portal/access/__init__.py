"""Who may reach each URL. A URL that no module here knows fails the walk."""

from importlib import import_module
from pkgutil import iter_modules


def access_table(world, things):
    areas = [import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)]
    tables = [area.rules(world, things) for area in areas if hasattr(area, "rules")]
    return {name: access for table in tables for name, access in table.items()}
