"""Filling an empty installation from a backup: the files first, then all rows in one commit."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO
from zipfile import BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.sql import emit_post_migrate_signal, emit_pre_migrate_signal
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from pydantic import ValidationError

from trunkline.accounts.models import Customer, Provider, User
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.infrastructure.encryption.keys import own_keyring
from trunkline.infrastructure.encryption.streams import decrypt_file, is_encrypted
from trunkline.portal.backups.manifest import FILES, MANIFEST, Manifest, table_entry
from trunkline.portal.backups.tables import DatabaseTable, tables_of
from trunkline.portal.installation import prepare_home, setup_lock
from trunkline.portal.schema import update_schema


def restore(
    path: Path, *, passphrase: str | None = None, give_up_unreadable: bool = False
) -> Manifest:
    """A backup of an earlier version is loaded into the tables of its day, and then migrated."""
    with setup_lock():
        _require_no_data()
        with _decrypted(path, passphrase) as file:
            archive, manifest = _open(path, file)
            if not give_up_unreadable:
                _require_keys(manifest)
            _load(archive, manifest, _make_tables(manifest))
    if manifest.demo_clock is not None:
        settings.DEMO_CLOCK_FILE.write_text(manifest.demo_clock)
    prepare_home(keep_copy=False)
    return manifest


def _require_no_data() -> None:
    """Whatever people enter belongs to one of these. Bundled price lists do not count."""
    existing = connection.introspection.table_names()
    if settings.DEMO or any(
        model._meta.db_table in existing and model._base_manager.exists()
        for model in (User, Provider, Customer)
    ):
        raise Refusal(
            f"The installation in {settings.HOME} holds data, so nothing was restored. "
            "Use an empty TRUNKLINE_HOME and, with DATABASE_URL, an empty database."
        )


@contextmanager
def _decrypted(path: Path, passphrase: str | None) -> Iterator[IO[bytes]]:
    """A zip file is not read in order, so an encrypted one is copied, to a file without a name."""
    if not path.is_file():
        raise InvalidInput(f"There is no file {path}.")
    if not is_encrypted(path):
        with path.open("rb") as file:
            yield file
        return
    if not passphrase:
        raise InvalidInput(f"{path} is encrypted, and needs its passphrase.")
    with TemporaryFile(dir=settings.HOME) as copy:
        decrypt_file(path, copy, passphrase)
        yield copy


def _require_keys(manifest: Manifest) -> None:
    if count := sum(own_keyring().lacks_key_for(each) for each in manifest.unreadable_secrets):
        raise Refusal(
            f"Nothing was restored: the backup was taken without the key of {count} secrets. Put "
            "that key in TRUNKLINE_OLD_ENCRYPTION_KEY or, if it is lost, pass --give-up-unreadable."
        )


def _open(path: Path, file: IO[bytes]) -> tuple[ZipFile, Manifest]:
    """Reads the whole file once, so that damage is found before anything is changed."""
    try:
        archive = ZipFile(file)
        manifest = Manifest.model_validate_json(archive.read(MANIFEST))
        names = _file_names(archive)
        is_whole = (
            archive.testzip() is None
            and set(map(table_entry, manifest.tables)) <= set(archive.namelist())
            and len(names) == manifest.files
            and not any(name[:1] == "/" or ".." in PurePosixPath(name).parts for name in names)
        )
    except (BadZipFile, EOFError, KeyError, RuntimeError, ValidationError, zlib.error):
        is_whole = False
    if not is_whole:
        raise InvalidInput(f"{path} is not a Trunkline backup, or it is damaged.")
    return archive, manifest


def _file_names(archive: ZipFile) -> list[str]:
    entries = (entry.filename for entry in archive.infolist() if not entry.is_dir())
    return [name.removeprefix(FILES) for name in entries if name.startswith(FILES)]


def _make_tables(manifest: Manifest) -> list[DatabaseTable]:
    loader = MigrationLoader(connection)
    wanted, applied = set(manifest.migrations), set(loader.applied_migrations)
    replaced = {old for each in loader.disk_migrations.values() for old in each.replaces}
    if unknown := wanted - set(loader.disk_migrations) - replaced:
        raise InvalidInput(
            f"This backup is of a later version of Trunkline (it has {'.'.join(min(unknown))}). "
            "Upgrade first."
        )
    if applied - wanted:
        _drop_tables()
    elif not applied and wanted == set(loader.graph.nodes):
        # A backup of this version, so the tables can be made the quick way.
        update_schema(keep_copy=False)
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    latest = [
        key
        for key in sorted(wanted & set(graph.nodes))
        if not any(child.key in wanted for child in graph.node_map[key].children)
    ]
    state = executor.migrate(latest, executor.migration_plan(latest))
    if manifest.secrets_key is None:
        # Its secrets are readable, and a migration will encrypt them.
        return tables_of(state.apps)
    keyring = own_keyring(manifest.secrets_key)
    return tables_of(state.apps, lambda stored: keyring.take_over(stored, keyring))


def _drop_tables() -> None:
    """Those of a home that has set itself up, and is ahead of the backup."""
    ours = {table.name for table in tables_of(apps)} | {MigrationRecorder.Migration._meta.db_table}
    with connection.schema_editor() as editor:
        for name in ours & set(connection.introspection.table_names()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})


def _load(archive: ZipFile, manifest: Manifest, tables: list[DatabaseTable]) -> None:
    added = [name for name in _file_names(archive) if _store_file(archive, name)]
    try:
        with transaction.atomic():
            # As for migrations, these signals lift the triggers and install them again.
            emit_pre_migrate_signal(0, False, "default", apps=apps, plan=[])
            for table in tables:
                _load_table(archive, manifest, table)
            connection.check_constraints()
            if set(MigrationLoader(None).graph.nodes) <= set(manifest.migrations):
                emit_post_migrate_signal(0, False, "default", apps=apps, plan=[])
    except (DataError, IntegrityError, KeyError, ValueError) as problem:
        for name in added:
            default_storage.delete(name)
        cause = " ".join(str(problem).split())[:300]
        raise InvalidInput(f"Nothing was restored, as a row does not fit: {cause}") from problem


def _store_file(archive: ZipFile, name: str) -> bool:
    """A file that is there already, as in a bucket that outlived its database, is the same one."""
    size = archive.getinfo(FILES + name).file_size
    if default_storage.exists(name):
        if default_storage.size(name) == size:
            return False
        default_storage.delete(name)
    with archive.open(FILES + name) as content:
        default_storage.save(name, File(content))
    return True


def _load_table(archive: ZipFile, manifest: Manifest, table: DatabaseTable) -> None:
    contents = manifest.tables[table.name]
    with archive.open(table_entry(table.name)) as lines:
        table.replace_rows(contents.columns, map(json.loads, lines))
    if table.model._base_manager.count() != contents.rows:
        raise ValueError(f"{table.name} should have {contents.rows} rows.")
    table.continue_after(contents.last_id)
