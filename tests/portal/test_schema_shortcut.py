"""A new home on SQLite skips the migrations, and must end up as if it had run them."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.servers import Installation


def parts_of(sql):
    """A table's columns and constraints, whose order depends on its history."""
    parts, depth = [""], 0
    for letter in sql[sql.index("(") + 1 : sql.rindex(")")]:
        depth += {"(": 1, ")": -1}.get(letter, 0)
        if letter == "," and not depth:
            parts.append("")
        else:
            parts[-1] += letter
    return sorted(map(str.strip, parts))


def contents_of(home):
    with closing(sqlite3.connect(home / "trunkline.sqlite3")) as database:
        ask = database.execute
        made = ask("SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall()
        tables = {name: parts_of(sql) for kind, name, sql in made if kind == "table"}
        del tables["sqlite_sequence"]
        return {
            "tables": tables,
            "indexes and triggers": {name: sql for kind, name, sql in made if kind != "table"},
            "rows": {name: ask(f"SELECT count(*) FROM {name}").fetchone() for name in tables},
            "migrations": set(ask("SELECT app, name FROM django_migrations")),
        }


@pytest.mark.slow
def test_it_makes_what_the_migrations_make(tmp_path):
    quick, migrated = (Installation(tmp_path / name, on_servers=False) for name in "ab")
    assert migrated.run("migrate", "--skip-checks")[0] == 0
    assert [each.run("verify")[0] for each in (quick, migrated)] == [0, 0]
    expected = contents_of(migrated.home)
    assert "seal_billing_document_update" in expected["indexes and triggers"]
    for name, found in contents_of(quick.home).items():
        assert found == expected[name], name
