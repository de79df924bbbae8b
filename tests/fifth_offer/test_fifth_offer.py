"""Offers register at start-up, so the fifth gets a process of its own and no other test sees it."""

import subprocess
import sys
from pathlib import Path

import pytest

from trunkline.accounts.offers import OFFERS

HERE = Path(__file__).parent


@pytest.mark.slow
@pytest.mark.broad
def test_one_folder_and_one_setting_add_an_offer(request):
    assert "racks" not in OFFERS.in_code()
    command = [sys.executable, "-m", "pytest", "-q", "--ds=tests.fifth_offer.settings"]
    if request.config.getoption("--on-servers"):
        command.append("--on-servers")
    run = subprocess.run(
        [*command, "-p", "no:cacheprovider", HERE / "life_of_a_rack.py"],
        cwd=HERE.parents[1],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
