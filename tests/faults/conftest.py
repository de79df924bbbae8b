from functools import cache
from pprint import pformat
from types import SimpleNamespace

import pytest

from tests.faults.site import Site
from tests.support.own_servers import FileStore, Postgres, Redis


@pytest.fixture(scope="session")
def servers():
    with Postgres() as postgres, Redis() as redis, FileStore() as files:
        yield SimpleNamespace(postgres=postgres, redis=redis, files=files)


@pytest.fixture(scope="session")
def new_site(servers, tmp_path_factory):
    with Site(tmp_path_factory.mktemp("seed"), servers) as seeded:
        seeded.seed()
    return lambda: Site(tmp_path_factory.mktemp("site"), servers, like=seeded)


@pytest.fixture
def site(new_site):
    with new_site() as site:
        yield site


@pytest.fixture(scope="session")
def undisturbed(new_site):
    """The outcome of a piece of work when nothing goes wrong."""

    @cache
    def outcome_of(work):
        with new_site() as site:
            work(site)
            return site.outcome()

    return outcome_of


@pytest.fixture
def recovers(site, undisturbed):
    def check(work, *, but_for=()):
        found, expected = site.outcome(), undisturbed(work)
        differences = {
            table: {"extra": rows - expected[table], "lacking": expected[table] - rows}
            for table, rows in found.items()
            if rows != expected[table] and table not in but_for
        }
        assert not differences, pformat(differences)
        assert "in order" in site.run("verify")

    return check
