"""A program that was written for a release still works."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.upgrade.programs import PATIENCE
from tests.upgrade.releases import REPOSITORY, source_of

pytestmark = pytest.mark.slow

# A line that each part must have, so that a probe which finds nothing cannot pass.
EXAMPLES = {
    "openapi": "GET /api/v1/invoices/ gives 200 application/json.results[].total as string",
    "commands": "bill --preview alone",
    "routes": "/printouts/<uuid:>/",
}


@pytest.mark.parametrize("part", EXAMPLES)
def test_all_that_it_offered_is_still_there_and_nothing_more_is_required(before, today, part):
    offered, demanded = set(before[part]["offers"]), before[part]["demands"]
    assert EXAMPLES[part] in offered
    assert sorted(offered - set(today[part]["offers"])) == []
    demands = today[part]["demands"].items()
    assert [line for line, within in demands if within in offered and line not in demanded] == []


def test_its_example_offer_runs_unchanged(release, tmp_path):
    """With the release's own test of it. Only `tests` is copied, so `trunkline` is today's."""
    source = source_of(release)
    shutil.copytree(source / "tests", tmp_path / "tests")
    shutil.copy(source / "pyproject.toml", tmp_path)
    (tmp_path / "trunkline").symlink_to(REPOSITORY / "trunkline")
    options = ["-q", "--ds=tests.fifth_offer.settings", "--no-migrations"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "tests/fifth_offer/life_of_a_rack.py"],
        cwd=tmp_path,
        env=os.environ | {"TEST_ON_SERVERS": ""},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert "skipped" not in run.stdout
