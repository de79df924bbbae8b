"""Stored secrets through an upgrade, a change of key and a backup, with the installed command."""

import os
import pty
import sqlite3
import subprocess
from contextlib import closing
from zipfile import ZipFile

import pytest

from tests.support.own_servers import free_port
from tests.support.servers import COMMAND, PATIENCE, Installation
from tests.upgrade.releases import source_of
from trunkline.infrastructure.encryption.streams import is_encrypted

LAST_WITH_READABLE_SECRETS = "043495e"
APP_KEY, SIGNING_SECRET, SEED = "JBSWY3DPEHPK3PXP" * 2, "whsec_" + "c2VjcmV0" * 5, "5eed" * 20
SECRETS = [APP_KEY, SIGNING_SECRET, SEED]

STORE = f"""
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.db import connection
from trunkline.accounts.models import Customer, User
from trunkline.integrations.models import Webhook

if connection.vendor == "sqlite":
    # As in most builds of SQLite.
    connection.cursor().execute("PRAGMA secure_delete=OFF")
user = User.objects.create(username="ada", email="ada@example.org", role="admin")
RecoveryCodes.generate_seed = lambda: "{SEED}"
TOTP.activate(user, "{APP_KEY}"), RecoveryCodes.activate(user)
customer = Customer.objects.create(name="Acme")
webhook = Webhook.objects.create(customer=customer, name="ERP", topics=[], is_active=False)
# Deleted rows leave copies in free pages.
for _ in range(300):
    webhook.secrets.create(value="{SIGNING_SECRET}", expires_at="2020-01-01T00:00Z")
webhook.secrets.all().delete()
webhook.secrets.create(value="{SIGNING_SECRET}")
"""
READ = """
from allauth.mfa.models import Authenticator
from allauth.mfa.utils import decrypt
from trunkline.integrations.models import SigningSecret
print(decrypt(Authenticator.objects.get(type="totp").data["secret"]))
print(SigningSecret.objects.get().value)
print(decrypt(Authenticator.objects.get(type="recovery_codes").data["seed"]))
"""


def run(installation, *arguments, status=0, **variables):
    usual = installation.environment
    installation.environment = usual | variables
    ended_with, out, errors = installation.run(*map(str, arguments))
    installation.environment = usual
    assert (ended_with, "Traceback" in errors) == (status, False), errors
    return errors if status else out


def secrets_of(installation, **variables):
    return run(installation, "shell", "-v0", "-c", READ, **variables).split()


def readable_in(content):
    return [secret for secret in SECRETS if secret.encode() in content]


def readable_in_database(installation):
    files = installation.home.glob("trunkline.sqlite3*")
    return readable_in(b"".join(file.read_bytes() for file in files))


@pytest.fixture
def empty(tmp_path):
    return Installation(tmp_path / "empty", on_servers=False)


def test_a_released_home_and_its_backup_have_their_secrets_encrypted(installation, empty, tmp_path):
    released = {"PYTHONPATH": str(source_of(LAST_WITH_READABLE_SECRETS))}
    run(installation, "shell", "-c", STORE, **released)
    run(installation, "backup", tmp_path / "released.zip", **released)
    if not installation.environment["DATABASE_URL"]:
        assert readable_in_database(installation) == SECRETS
    run(empty, "restore", tmp_path / "released.zip")
    for upgraded in (installation, empty):
        assert secrets_of(upgraded) == SECRETS
        assert readable_in_database(upgraded) == []
        (upgraded.home / "encryption-key").unlink()
        assert "3 stored secrets" in run(upgraded, "rotate_key", status=1)


@pytest.mark.servers
def test_machines_share_the_secret_key_and_do_not_start_once_it_has_changed(installation, tmp_path):
    run(installation, "shell", "-c", STORE, TRUNKLINE_SECRET_KEY="first")
    installation.environment["TRUNKLINE_HOME"] = str(tmp_path / "another machine")
    assert secrets_of(installation, TRUNKLINE_SECRET_KEY="first") == SECRETS
    installation.environment["TRUNKLINE_SECRET_KEY"] = "second"
    for command in (["web", "--port", free_port()], ["work"]):
        assert "TRUNKLINE_OLD_ENCRYPTION_KEY" in run(installation, *command, status=1)
    run(installation, "rotate_key", TRUNKLINE_OLD_ENCRYPTION_KEY="first")
    assert secrets_of(installation) == SECRETS
    # With a key of their own, the secret key no longer matters.
    installation.environment["TRUNKLINE_ENCRYPTION_KEY"] = "k" * 32
    run(installation, "rotate_key")
    assert secrets_of(installation, TRUNKLINE_SECRET_KEY="third") == SECRETS


def test_a_backup_needs_no_key_and_gives_none_away(installation, empty, tmp_path):
    installation.environment["TRUNKLINE_ENCRYPTION_KEY"] = "k" * 32
    run(installation, "shell", "-c", STORE)
    run(installation, "backup", tmp_path / "backup.zip")
    with ZipFile(tmp_path / "backup.zip") as backup:
        assert b"k" * 32 not in b"".join(map(backup.read, backup.namelist()))
    run(empty, "restore", tmp_path / "backup.zip", TRUNKLINE_SECRET_KEY="first")
    assert readable_in_database(empty) == []
    assert secrets_of(empty, TRUNKLINE_SECRET_KEY="second") == SECRETS


def test_a_backup_taken_without_the_key_says_so_and_so_does_its_restore(
    installation, empty, tmp_path
):
    backup = tmp_path / "backup.zip"
    run(installation, "shell", "-c", STORE, TRUNKLINE_ENCRYPTION_KEY="k" * 32)
    assert "key of 3 stored secrets" in run(installation, "backup", backup, status=1)
    assert "Nothing was restored" in run(empty, "restore", backup, status=1)
    run(empty, "restore", backup, TRUNKLINE_OLD_ENCRYPTION_KEY="k" * 32)
    assert secrets_of(empty) == SECRETS
    without = Installation(tmp_path / "without", on_servers=False)
    run(without, "restore", backup, "--give-up-unreadable")
    assert run(without, "rotate_key").startswith("0 secrets")


def test_an_encrypted_backup_needs_its_passphrase_and_all_its_bytes(installation, empty, tmp_path):
    backup, cut, file = (tmp_path / name for name in ("backup", "cut", "passphrase"))
    file.write_text("open sesame\n")
    run(installation, "shell", "-c", STORE)
    assert "passphrase is needed" in run(installation, "backup", backup, "--encrypt", status=1)
    run(installation, "backup", backup, "--passphrase-file", file)
    assert b"manifest.json" not in backup.read_bytes()
    cut.write_bytes(backup.read_bytes()[:-1])
    for path, passphrase, message in (
        (backup, "", "passphrase is needed"),
        (backup, "open barley", "not the passphrase"),
        (cut, "open sesame", "cut short"),
    ):
        refusal = run(empty, "restore", path, status=1, TRUNKLINE_BACKUP_PASSPHRASE=passphrase)
        assert message in refusal
    with closing(sqlite3.connect(empty.home / "trunkline.sqlite3")) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == []
    run(empty, "restore", backup, TRUNKLINE_BACKUP_PASSPHRASE="open sesame")
    assert secrets_of(empty) == SECRETS


@pytest.mark.parametrize(("again", "is_written"), [(b"word", True), (b"wrod", False)])
def test_at_a_terminal_the_passphrase_is_asked_for_twice(installation, tmp_path, again, is_written):
    keyboard, terminal = pty.openpty()
    with subprocess.Popen(
        [COMMAND, "backup", tmp_path / "backup", "--encrypt"],
        env=installation.environment,
        stdin=terminal,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        for prompt, answer in ((b"Passphrase: ", b"word"), (b"Once more: ", again)):
            shown = b""
            while not shown.endswith(prompt):
                shown += (letter := process.stderr.read(1))
                assert letter, shown
            os.write(keyboard, answer + b"\n")
        process.communicate(timeout=PATIENCE)
    os.close(keyboard)
    os.close(terminal)
    assert (process.returncode == 0, is_encrypted(tmp_path / "backup")) == (is_written, is_written)
