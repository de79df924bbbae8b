from functools import partial

import pytest

from tests.support.once import built_once
from tests.upgrade import homes
from tests.upgrade.programs import Findings
from tests.upgrade.releases import RELEASES


@pytest.fixture(scope="session", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def written(release, tmp_path_factory):
    return built_once(tmp_path_factory, f"written-by-{release}", partial(homes.write, release))


@pytest.fixture(scope="session")
def before(written):
    """What the release found in its own home."""
    return Findings(written / "findings.json")


@pytest.fixture(scope="session", params=homes.PLACES)
def after(release, written, tmp_path_factory, request):
    """What today's code finds in the release's home, or in a restored backup of it."""
    build = partial(homes.upgrade, release, written, request.param)
    folder = built_once(tmp_path_factory, f"upgraded-{release}-{request.param}", build)
    return Findings(folder / "findings.json")


@pytest.fixture(scope="session")
def today(tmp_path_factory):
    return Findings(built_once(tmp_path_factory, "today", homes.describe_today) / "findings.json")
