import gc

import pytest
from hypothesis import settings as hypothesis_settings

from tests.settings import ON_SERVERS
from tests.support import prepared as layers
from tests.support import servers
from tests.support.back_office import BackOffice
from tests.support.fibre import Fibre
from tests.support.lock_order import watch_locks
from tests.support.prepared import CLOCK_CHANGES, prepared
from tests.support.stored_wording import refuse_stored_wording
from tests.support.strictness import make_sqlite_strict
from tests.support.world import World
from trunkline.catalog.bundled import read_grids
from trunkline.catalog.tariff import Tariff
from trunkline.infrastructure import seals
from trunkline.offers.defined.versions.catalogue import forget_catalogue
from trunkline.offers.leased_lines.offer import LAYOUT, OFFER
from trunkline.portal.installation import install_bundled_data
from trunkline.portal.management.commands import migrate
from trunkline.portal.schema import update_schema

hypothesis_settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None
)
hypothesis_settings.load_profile("seeded")


SLOW_FIXTURES = {"browser", "installation"}
_NEXT = pytest.StashKey[pytest.Item | None]()


def pytest_addoption(parser):
    parser.addoption("--on-servers", action="store_true", help="Use PostgreSQL and Redis.")
    parser.addoption("--all", action="store_true", help="Run the slow tests too.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Slow tests run when they are asked for: by --all, a path, -k or -m."""
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames):
            item.add_marker("slow")
        if "built_demo" in item.fixturenames:
            item.add_marker("broad")
        # What commits for real meets locks and triggers.
        if "transactional_db" in item.fixturenames and not item.get_closest_marker("slow"):
            item.add_marker("both_databases")
    options = config.option
    if not (options.all or options.file_or_dir or options.keyword or options.markexpr):
        options.markexpr = "not slow"


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings, request):
    if request.config.getoption("--on-servers"):
        servers.require_servers()


@pytest.fixture(scope="session")
def django_db_setup(request, django_db_blocker):
    with pytest.MonkeyPatch.context() as patches:
        # As a new home makes its tables, which on SQLite is ten times quicker.
        patches.setattr(migrate.Command, "execute", lambda *_, **__: update_schema())
        request.getfixturevalue("django_db_setup")
    with django_db_blocker.unblock():
        install_bundled_data()
    # All that is loaded by now stays, so the collector need not search it again.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)
    with pytest.MonkeyPatch.context() as patches:
        watch_locks(patches)
        refuse_stored_wording(patches)
        if not ON_SERVERS:
            make_sqlite_strict(patches)
        yield


@pytest.fixture(autouse=True)
def _use_the_outbox(settings):
    # Django's test set-up swaps it for a backend of its own.
    settings.EMAIL_BACKEND = "trunkline.activity.mail.OutboxBackend"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item, nextitem):
    item.stash[_NEXT] = nextitem
    return (yield)


@pytest.fixture(autouse=True)
def _prepared_records(request, _use_the_outbox, django_db_blocker):
    try:
        if builds := layers.wanted_by(request.node):
            request.getfixturevalue("django_db_setup")
            with django_db_blocker.unblock():
                layers.lay_out(builds)
        yield
    finally:
        CLOCK_CHANGES.close()
        forget_catalogue()
        with django_db_blocker.unblock():
            layers.keep_only(layers.wanted_by(request.node.stash.get(_NEXT, None)))


@pytest.fixture(scope="session")
def tariff():
    """The bundled leased-line tables, without a database."""
    cells = dict(read_grids(LAYOUT, LAYOUT.bundled / "2005-01-01"))
    return Tariff(LAYOUT, cells, OFFER.region)


@prepared
def world():
    install_bundled_data()
    return World(CLOCK_CHANGES)


@prepared
def fibre(world):
    return Fibre(world)


@prepared
def office(world):
    return BackOffice(world)


@pytest.fixture
def threaded_world(transactional_db):
    """Commits for real, so that other threads see it."""
    install_bundled_data()
    yield World(CLOCK_CHANGES)
    # Or the sealed tables could not be emptied. Emptying installs the seals again.
    seals.lift(using="default")


@pytest.fixture
def installation(tmp_path, request):
    """An empty home for real processes, on the database and broker of this test run."""
    on_servers = request.config.getoption("--on-servers") or "servers" in request.keywords
    with servers.Installation(tmp_path / "home", on_servers=on_servers) as installed:
        yield installed


@pytest.fixture
def browser():
    from playwright.sync_api import sync_playwright

    executable = servers.require_chromium()
    with sync_playwright() as playwright:
        offline = ["--disable-background-networking", "--disable-component-update"]
        chromium = playwright.chromium.launch(executable_path=executable, args=offline)
        yield chromium
        chromium.close()
