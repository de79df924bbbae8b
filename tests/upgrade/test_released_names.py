"""A program written against a release's functions and classes keeps working."""

import ast
import json
import os
import subprocess
import sys
from collections import Counter
from importlib import import_module
from unittest import mock

import pytest

from tests.upgrade import python_names
from tests.upgrade.releases import RELEASES, REPOSITORY, source_of
from trunkline.sla.tickets import queries
from trunkline.sla.tickets.terms import RepairTerms


def released_modules(commit, home):
    source = source_of(commit)
    environment = os.environ | {
        "PYTHONPATH": str(source),
        "DJANGO_SETTINGS_MODULE": "trunkline.portal.settings",
        "TRUNKLINE_HOME": str(home),
        "DATABASE_URL": "",
    }
    command = [sys.executable, python_names.__file__]
    printed = json.loads(subprocess.check_output(command, env=environment, cwd=home))
    assert printed["source"] == str(source)
    return printed["modules"]


def losses(module, names):
    for name, released in names.items():
        try:
            value = getattr(import_module(module), name)
        except (ImportError, AttributeError):
            yield f"{module}.{name} is gone"
            continue
        today = python_names.shape_of(value)
        for member, arguments in released.items():
            path = f"{module}.{name}.{member}".rstrip(".")
            if member not in today and not hasattr(value, member):
                yield f"{path} is gone"
            else:
                yield from (
                    f"{path} {why}" for why in python_names.breaks(arguments, today.get(member))
                )


@pytest.mark.filterwarnings("ignore:trunkline.* is now:DeprecationWarning")
@pytest.mark.parametrize("commit", RELEASES)
def test_every_released_name_is_there_with_its_members_and_arguments(commit, tmp_path):
    modules = released_modules(commit, tmp_path)
    assert "subscribe" in modules["trunkline.activity.events"]
    assert [loss for module, names in modules.items() for loss in losses(module, names)] == []


def test_a_lost_name_member_or_argument_is_noticed():
    first = ["start", "POSITIONAL_OR_KEYWORD", True]
    released = {
        "Term": {"": None},
        "Span": {"": None, "weeks": None},
        "add_months": {"": [first, ["months", "POSITIONAL_OR_KEYWORD", False]]},
    }
    assert list(losses("trunkline.core.periods", released)) == [
        "trunkline.core.periods.Term is gone",
        "trunkline.core.periods.Span.weeks is gone",
        "trunkline.core.periods.add_months has lost the argument start",
        "trunkline.core.periods.add_months now requires months",
        "trunkline.core.periods.add_months now requires day",
    ]


def test_a_released_name_warns_its_user_and_gives_the_new_one():
    with pytest.warns(DeprecationWarning, match="is now") as caught:
        from trunkline.sla.terms.upkeep import UpkeepTerms
    assert UpkeepTerms is RepairTerms
    assert (str(caught[-1].message), caught[-1].filename) == (
        "trunkline.sla.terms.upkeep.UpkeepTerms is now trunkline.sla.tickets.terms.RepairTerms.",
        __file__,
    )


@pytest.mark.filterwarnings("ignore:trunkline.* is now:DeprecationWarning")
def test_patching_by_a_released_name_reaches_the_code():
    original = queries.clock_of
    with mock.patch("trunkline.sla.readings.clock_of") as stand_in:
        assert queries.clock_of is stand_in
    assert queries.clock_of is original
    with pytest.MonkeyPatch.context() as patches:
        patches.setattr("trunkline.sla.readings.clock_of", stand_in)
        assert queries.clock_of is stand_in
    assert queries.clock_of is original


def test_a_name_that_never_was_is_an_error():
    with pytest.raises(ImportError):
        from trunkline.sla.models import Tickets  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("trunkline.sla.operations.nothing")


def test_no_two_public_classes_share_a_name():
    names = Counter(
        statement.name
        for file in (REPOSITORY / "trunkline").rglob("*.py")
        if not {"migrations", "commands"} & set(file.parts)
        for statement in ast.parse(file.read_text()).body
        if isinstance(statement, ast.ClassDef) and not statement.name.startswith("_")
    )
    # The API names these two after their classes and offers, and its names stay.
    assert [name for name, count in names.items() if count > 1] == ["MoveOrder"]
