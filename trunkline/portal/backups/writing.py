"""Taking a backup while the portal runs.

The rows are read in one snapshot. A file is stored before any row names it and never changes,
so the files that those rows name can be copied afterwards.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from shutil import copyfileobj
from tempfile import NamedTemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder

from trunkline.core.errors import InvalidInput
from trunkline.infrastructure.encryption.keys import Keyring, new_key, own_keyring
from trunkline.infrastructure.encryption.streams import encrypting
from trunkline.portal.backups.manifest import FILES, MANIFEST, Manifest, TableContents, table_entry
from trunkline.portal.backups.tables import DatabaseTable, tables_of


def back_up(path: Path, *, overwrite: bool = False, passphrase: str | None = None) -> Manifest:
    """The file appears only once it is complete, and only its owner can read it."""
    if not path.parent.is_dir():
        raise InvalidInput(f"There is no folder {path.parent}.")
    if path.exists() and not path.is_file():
        raise InvalidInput(f"{path} is not a file. Name the file to write.")
    if path.exists() and not overwrite:
        raise InvalidInput(f"{path} exists. Choose another name, or pass --overwrite.")
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            target: Any = encrypting(draft, passphrase) if passphrase else nullcontext(draft)
            with target as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = _write(archive)
            draft.flush()
            os.fsync(draft.fileno())
            os.replace(draft.name, path)
        finally:
            Path(draft.name).unlink(missing_ok=True)
    return manifest


def _write(archive: ZipFile) -> Manifest:
    key, unreadable = new_key(), []
    backups_keyring = Keyring(key)

    def hand_over(stored: str) -> str:
        ours = own_keyring()
        if ours.lacks_key_for(stored):
            unreadable.append(stored)
        return backups_keyring.take_over(stored, ours)

    tables = tables_of(apps, hand_over)
    with _snapshot():
        taken_at = datetime.now(UTC)
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        contents = {table.name: _write_table(archive, table) for table in tables}
        names = sorted({name for table in tables for name in table.file_names()})
    missing = [name for name in names if not _write_file(archive, name)]
    manifest = Manifest(
        format="trunkline-backup-1",
        taken_at=taken_at,
        migrations=migrations,
        tables=contents,
        files=len(names) - len(missing),
        missing_files=missing,
        demo_clock=settings.DEMO_CLOCK_FILE.read_text() if settings.DEMO else None,
        secrets_key=key,
        unreadable_secrets=unreadable,
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Sees the database as it was at one moment, and holds up no writer."""
    database: Any = connection
    if database.vendor == "postgresql":
        with transaction.atomic(durable=True), database.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    database.ensure_connection()
    usual, database.transaction_mode = database.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        database.transaction_mode = usual


def _write_table(archive: ZipFile, table: DatabaseTable) -> TableContents:
    count = 0
    with archive.open(table_entry(table.name), "w", force_zip64=True) as entry:
        # A session's key would let whoever reads the backup sign in.
        for row in () if table.model is Session else table.rows():
            entry.write(json.dumps(row).encode() + b"\n")
            count += 1
    return TableContents(columns=table.columns, rows=count, last_id=table.last_id())


def _write_file(archive: ZipFile, name: str) -> bool:
    try:
        stored = default_storage.open(name)
    except FileNotFoundError:
        return False
    with stored, archive.open(FILES + name, "w", force_zip64=True) as entry:
        copyfileobj(stored, entry)
    return True
