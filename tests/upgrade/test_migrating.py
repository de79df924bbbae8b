"""Real processes of today's code and of a later version, which has two more migrations."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.servers import Installation
from tests.upgrade.programs import TODAY, Program, finish
from tests.upgrade.releases import REPOSITORY

pytestmark = pytest.mark.slow

MIGRATION = """
import os, time
from django.conf import settings
from django.db import migrations

def work(apps, editor):
    with (settings.HOME / "runs").open("a") as runs:
        print("{name}", file=runs)
    if os.environ.get("FAIL_IN") == "{name}":
        raise RuntimeError("Out of luck.")
    # Long enough for the others to arrive.
    time.sleep(float(os.environ.get("LINGER", 0)))

class Migration(migrations.Migration):
    dependencies = [("portal", "{after}")]
    operations = [migrations.RunPython(work)]
"""
FAIL_AFTER_THE_LAST = """
import os
from django.db.models.signals import post_migrate

def send(**signal):
    raise RuntimeError("Out of luck.")

if os.environ.get("FAIL_IN") == "the end":
    post_migrate.send = send
"""
SEALS = "SELECT name FROM sqlite_master WHERE name LIKE 'seal%' ORDER BY name"
LATER = "SELECT name FROM django_migrations WHERE name LIKE '9%' OR app LIKE '%upgrade%'"


@pytest.fixture(scope="session")
def later(tmp_path_factory):
    source = tmp_path_factory.mktemp("later")
    shutil.copytree(REPOSITORY / "trunkline", source / "trunkline")
    folder = source / "trunkline/portal/migrations"
    after = max(file.stem for file in folder.glob("0*.py"))
    for name in ("9001_first", "9002_second"):
        (folder / f"{name}.py").write_text(MIGRATION.format(name=name, after=after))
        after = name
    with (folder / "9002_second.py").open("a") as file:
        file.write(FAIL_AFTER_THE_LAST)
    return Program(source)


@pytest.fixture
def on_sqlite(tmp_path):
    installation = Installation(tmp_path / "home")
    TODAY.run(installation, "verify")
    return installation


def database_of(installation):
    return installation.home / "trunkline.sqlite3"


def ask(database, query):
    with closing(sqlite3.connect(database)) as connection, connection:
        return [row[0] for row in connection.execute(query)]


def copies_in(installation):
    return sorted(installation.home.glob("*before-upgrade*"))


def runs_in(installation):
    return (installation.home / "runs").read_text().split()


@pytest.mark.parametrize(
    "database", ["sqlite", pytest.param("postgresql", marks=pytest.mark.servers)]
)
def test_processes_that_start_together_migrate_once_and_then_the_older_is_refused(
    later, tmp_path, database
):
    def together(program):
        started = [program.start(installation, name) for name in ("verify", "migrate", "verify")]
        started.append(program.start(installation, module="trunkline.portal.wsgi"))
        printed = "".join([finish(process) for process in started])
        return printed.count("Setting up") + ("Applying" in printed)

    with Installation(tmp_path / "home", on_servers=database == "postgresql") as installation:
        assert together(TODAY) == 1
        assert copies_in(installation) == []
        installation.environment["LINGER"] = "1"
        assert together(later) == 1
        assert runs_in(installation) == ["9001_first", "9002_second"]
        assert len(copies_in(installation)) == (database == "sqlite")

        refused = [TODAY.start(installation, name) for name in ("verify", "migrate")]
        for (line,) in (finish(process, status=1).splitlines() for process in refused):
            assert "upgraded by a newer version of Trunkline" in line
            assert "portal.9001_first" in line
        server = TODAY.start(installation, module="trunkline.portal.wsgi")
        assert "newer version" in finish(server, status=1)


def test_the_copy_is_whole_survives_failed_upgrades_and_is_the_way_back(later, on_sqlite):
    database, seals = database_of(on_sqlite), ask(database_of(on_sqlite), SEALS)
    assert seals
    # While a connection is open, its commits stay in the write-ahead log.
    with closing(sqlite3.connect(database, isolation_level=None)) as running:
        running.execute("INSERT INTO auth_group (name) VALUES ('Only in the log')")
        assert b"Only in the log" not in database.read_bytes()
        on_sqlite.environment["FAIL_IN"] = "9002_second"
        printed = later.run(on_sqlite, "verify", status=1)
    copy = Path(re.search(r"is kept in (\S+)", printed)[1])
    assert (copies_in(on_sqlite), copy.stat().st_mode & 0o077) == ([copy], 0)
    kept = copy.read_bytes()

    on_sqlite.environment["FAIL_IN"] = "the end"
    assert f"before it is kept in {copy}," in later.run(on_sqlite, "migrate", status=1)
    assert ask(database, SEALS) == []
    on_sqlite.environment["FAIL_IN"] = ""
    assert f"before it is kept in {copy}," in later.run(on_sqlite, "verify")
    assert runs_in(on_sqlite) == ["9001_first", "9002_second", "9002_second"]
    assert (ask(database, SEALS), ask(database, LATER)) == (seals, ["9001_first", "9002_second"])
    assert (len(copies_in(on_sqlite)), copy.read_bytes()) == (2, kept)

    # As docs/upgrading.md says.
    for file in on_sqlite.home.glob("trunkline.sqlite3*"):
        file.unlink()
    shutil.copy(copy, database)
    assert TODAY.run(on_sqlite, "verify").startswith("The books are in order.")
    assert ask(database, "SELECT name FROM auth_group") == ["Only in the log"]
    assert (ask(database, SEALS), ask(database, LATER)) == (seals, [])

    # A second upgrade keeps a copy of its own.
    assert str(copy) not in later.run(on_sqlite, "migrate")
    assert (len(copies_in(on_sqlite)), copy.read_bytes()) == (3, kept)


def test_without_a_copy_nothing_is_migrated(later, on_sqlite):
    in_the_way = on_sqlite.home / ".trunkline.sqlite3.copying"
    in_the_way.mkdir()
    printed = later.run(on_sqlite, "verify", status=1)
    assert "was not upgraded, as it could not be copied" in printed.splitlines()[-1]
    assert "9001_first" in later.run(on_sqlite, "migrate", "--plan")
    assert (ask(database_of(on_sqlite), LATER), copies_in(on_sqlite)) == ([], [])


def test_an_extra_offer_that_is_not_configured_is_named(on_sqlite):
    record = "INSERT INTO django_migrations (app, name, applied)"
    ask(database_of(on_sqlite), f"{record} VALUES ('racks', '0001_initial', '2026-01-01 00:00')")
    (line,) = TODAY.run(on_sqlite, "verify", status=1).splitlines()
    assert "'racks', which is not installed" in line
    assert "TRUNKLINE_EXTRA_OFFERS" in line
