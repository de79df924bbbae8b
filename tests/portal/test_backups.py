"""Backups, taken and restored by the installed command."""

import json
from zipfile import ZipFile

import pytest

from tests.support.reading import at_once
from tests.support.servers import Installation
from trunkline.billing.differences.finding import RULES_EDITION
from trunkline.billing.models import RulesEdition
from trunkline.portal.backups import writing

# Prints every row as the models read it, and every file that a row names.
CONTENTS = """
import hashlib, json
from django.apps import apps
from django.db.models import FileField
from django.core.files.storage import default_storage
for model in apps.get_models(include_auto_created=True):
    files = [f.name for f in model._meta.fields if isinstance(f, FileField)]
    for row in model._base_manager.values():
        row |= {f: hashlib.sha256(default_storage.open(row[f]).read()).hexdigest()
                for f in files if row[f]}
        plain = lambda v: v.model_dump() if hasattr(v, "model_dump") else str(v)
        print(model._meta.label, json.dumps(row, sort_keys=True, default=plain))
"""
CARRY_ON = """
from django.db import IntegrityError
from trunkline.billing.models import Document
from trunkline.activity.mail import queue_mail
queue_mail(to=["a@b.example"], subject="New", body="")
try:
    Document.objects.update(reference=models.functions.Lower("reference"))
except IntegrityError as refusal:
    print(refusal)
"""


def succeed(installation, *arguments):
    status, out, errors = installation.run(*arguments)
    assert status == 0, errors
    return out


def refusal(installation, *arguments):
    status, out, errors = installation.run(*arguments)
    assert (status, out, "Traceback" in errors) == (1, "", False), errors
    return errors.splitlines()[-1]


def python(installation, code):
    return succeed(installation, "shell", "-v0", "-c", f"from django.db import models\n{code}")


def contents(installation):
    return sorted(python(installation, CONTENTS).splitlines())


def rewritten(backup, target, change):
    with ZipFile(backup) as old:
        entries = {name: old.read(name) for name in old.namelist()}
    manifest = json.loads(entries["manifest.json"])
    change(manifest, entries)
    with ZipFile(target, "w") as new:
        for name, content in (entries | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, content)
    return str(target)


@pytest.fixture
def backup(threaded_world, things, tmp_path):
    """Of one of everything, in this test run's database."""
    # Any real home has this. Without it, restoring would be an upgrade too.
    RulesEdition.objects.get_or_create(number=RULES_EDITION)
    writing.back_up(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.fixture
def world(threaded_world):
    return threaded_world


@pytest.mark.servers
def test_everything_moves_to_postgresql_and_from_there_to_sqlite(
    backup, installation, tmp_path, capsys
):
    exec(CONTENTS, {})
    original = sorted(capsys.readouterr().out.splitlines())
    assert any(line.startswith("usage.UsageImport") for line in original)

    # A home that has only set itself up still counts as empty.
    succeed(installation, "calculate")
    succeed(installation, "restore", str(backup))
    assert contents(installation) == original
    assert "holds data" in refusal(installation, "restore", str(backup))
    assert "--overwrite" in refusal(installation, "backup", str(backup))
    succeed(installation, "backup", "--overwrite", str(backup))
    assert backup.stat().st_mode & 0o077 == 0

    with Installation(tmp_path / "second", on_servers=False) as second:
        succeed(second, "restore", str(backup))
        assert contents(second) == original
        for restored in (installation, second):
            assert "this record is final" in python(restored, CARRY_ON)


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(world, monkeypatch, tmp_path):
    world.submit()
    write_table, placed = writing._write_table, []

    def order_meanwhile(archive, table):
        if table.name == "orders_orderitem":
            placed.extend(at_once(world.submit))
        return write_table(archive, table)

    monkeypatch.setattr(writing, "_write_table", order_meanwhile)
    tables = writing.back_up(tmp_path / "backup.zip").tables
    assert placed[0].reference == "ORD-2026-00002"
    assert (tables["orders_order"].rows, tables["orders_orderitem"].rows) == (1, 1)


def test_a_file_that_is_gone_is_named_and_the_rest_is_saved(things, tmp_path):
    things.attachment.file.storage.delete(things.attachment.file.name)
    manifest = writing.back_up(tmp_path / "backup.zip")
    assert manifest.missing_files == [things.attachment.file.name]
    assert manifest.files > 0


def test_an_unusable_backup_is_refused_and_a_good_one_still_goes_in(backup, installation, tmp_path):
    def from_the_future(manifest, entries):
        manifest["migrations"].append(["billing", "9999_later"])

    def without_customers(manifest, entries):
        manifest["tables"]["accounts_customer"]["rows"] = 0
        entries["tables/accounts_customer.jsonl"] = b""

    cut, flipped = tmp_path / "cut.zip", tmp_path / "flipped.zip"
    content = backup.read_bytes()
    cut.write_bytes(content[:-100])
    at = ZipFile(backup).getinfo("tables/catalog_cell.jsonl").header_offset + 500
    flipped.write_bytes(content[:at] + bytes(8) + content[at + 8 :])
    for path, message in (
        (cut, "damaged"),
        (flipped, "damaged"),
        (rewritten(backup, tmp_path / "later.zip", from_the_future), "later version"),
        (rewritten(backup, tmp_path / "loose.zip", without_customers), "Nothing was restored"),
    ):
        assert message in refusal(installation, "restore", str(path))
    assert not [path for path in (installation.home / "files").rglob("*") if path.is_file()]
    succeed(installation, "restore", str(backup))


@pytest.mark.both_databases
def test_a_backup_of_an_earlier_version_is_brought_up_to_date(backup, installation, tmp_path):
    def before_the_latest_migration(manifest, entries):
        manifest["migrations"] = [each for each in manifest["migrations"] if each[0] != "sessions"]
        del manifest["tables"]["django_session"]

    succeed(installation, "calculate")
    older = rewritten(backup, tmp_path / "older.zip", before_the_latest_migration)
    succeed(installation, "restore", older)
    code = "from django.contrib.sessions.models import Session\nprint(Session.objects.count())"
    assert python(installation, code + CARRY_ON).startswith("0\nthis record is final")
