"""The worked cases in tests/cases, for every rule that is registered."""

import json
from datetime import datetime
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

from tests.support.prepared import prepared
from trunkline.accounts.access import SYSTEM
from trunkline.catalog.management.commands.calculate import answer
from trunkline.catalog.rules import RULES
from trunkline.core.registry import new_unit_of_work
from trunkline.offers.defined.starters import starter_keys
from trunkline.offers.defined.versions.operations import add_starter

CASES = [
    pytest.param(case, id=f"{case['rule']}-{number}")
    for file in sorted((Path(__file__).parent.parent / "cases").glob("*.jsonl"))
    for number, line in enumerate(file.read_text().splitlines(), start=1)
    for case in [json.loads(line)]
]


@prepared
def starters():
    for key in starter_keys():
        add_starter(actor=SYSTEM, key=key)


def comparable(value):
    if not isinstance(value, str):
        return value
    try:
        return Decimal(value)
    except InvalidOperation:
        return datetime.fromisoformat(value)


@pytest.mark.parametrize("case", CASES)
def test_worked_case(starters, case):
    got = answer(json.dumps(case))
    if "error" in case:
        assert got["error"]["code"] == case["error"]
        return
    results = {key: comparable(got["result"][key]) for key in case["expect"]}
    assert results == {key: comparable(value) for key, value in case["expect"].items()}
    assert got["explanation"]


def test_every_rule_has_cases_and_every_case_a_rule(starters):
    with new_unit_of_work():
        assert {case.values[0]["rule"] for case in CASES} == {rule.name for rule in RULES}
