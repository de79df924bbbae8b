"""Fixtures whose records are made once, and kept while the next tests want the same.

Each is a layer: a savepoint under the test's own transaction. A test gets copies of what the layers
returned, and the clock as they left it. After it, the layers that the next test does not want are
rolled back.
"""

import inspect
from contextlib import ExitStack
from copy import deepcopy
from datetime import datetime
from functools import wraps
from typing import NamedTuple

import pytest
from django.db import transaction

from trunkline.core import clock


class _Layer(NamedTuple):
    build: object
    savepoint: transaction.Atomic
    values: dict
    now: datetime


class ClockChanges(ExitStack):
    """Undoes a test's moves of the clock. There is one, which a copied world must share."""

    def __deepcopy__(self, memo):
        return self


CLOCK_CHANGES = ClockChanges()
_layers = []
_copies = {}


def prepared(build):
    """Like `pytest.fixture`, for one that only writes records and needs only others of its kind."""

    @wraps(build)
    def fixture(db, **needed):
        return _copies[build] if build in _copies else build(**needed)

    names = ["db", *inspect.signature(build).parameters]
    fixture.__signature__ = inspect.Signature(
        [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names]
    )
    fixture.build = build
    return pytest.fixture(fixture)


def wanted_by(item):
    """Its prepared fixtures in the order of set-up, up to the first other one that may write."""
    # The marker opens the test's transaction before any layer could be laid under it.
    if not item or "transactional_db" in item.fixturenames or item.get_closest_marker("django_db"):
        return []
    builds = []
    for function in _fixtures_in_order(item):
        if hasattr(function, "build"):
            builds.append(function.build)
        elif function.__module__.startswith("tests.") and function.__module__ != "tests.conftest":
            break
    return builds


def _fixtures_in_order(item):
    definitions, order = item._fixtureinfo.name2fixturedefs, {}

    def visit(name):
        if name not in order and name in definitions:
            for needed in definitions[name][-1].argnames:
                if needed != name:
                    visit(needed)
            order[name] = definitions[name][-1].func

    for name in item._fixtureinfo.initialnames:
        visit(name)
    return order.values()


def lay_out(builds):
    """Adds the missing layers, and makes this test's copies."""
    for build in builds[len(_layers) :]:
        with CLOCK_CHANGES:
            values = _resume()
            by_name = {each.__name__: value for each, value in values.items()}
            savepoint = transaction.atomic()
            savepoint.__enter__()
            try:
                needed = {name: by_name[name] for name in inspect.signature(build).parameters}
                values[build] = build(**needed)
            except BaseException:
                _roll_back(savepoint)
                raise
            _layers.append(_Layer(build, savepoint, values, clock.now()))
    _copies.update(_resume())


def keep_only(builds):
    _copies.clear()
    while [layer.build for layer in _layers] != builds[: len(_layers)]:
        _roll_back(_layers.pop().savepoint)


def _resume():
    if not _layers:
        return {}
    CLOCK_CHANGES.enter_context(clock.stopped_at(_layers[-1].now))
    return deepcopy(_layers[-1].values)


def _roll_back(savepoint):
    transaction.set_rollback(True)
    savepoint.__exit__(None, None, None)
