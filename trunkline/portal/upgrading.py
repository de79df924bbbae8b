"""What makes migrating safe: no later version's database, and a copy to go back to."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from trunkline.core.errors import Refusal

# While an upgrade is under way, a row with this for its app stands among the applied migrations,
# named after the copy. It is in the database so that putting the copy back also removes it.
_UNFINISHED = "unfinished upgrade"


def require_known_migrations(loader: MigrationLoader) -> None:
    """Refuse a database that has been migrated by code which this program lacks."""
    known = {*loader.disk_migrations}
    known.update(old for each in loader.disk_migrations.values() for old in each.replaces)
    unknown = {key for key in loader.applied_migrations if key[0] != _UNFINISHED} - known
    if not unknown:
        return
    installed = {config.label: config for config in apps.get_app_configs()}
    # A missing app says least, since a later version may have added it.
    app, name = min(unknown, key=lambda key: (key[0] not in installed, key))
    start = f"The database of {settings.HOME}"
    if app not in installed:
        raise Refusal(
            f"{start} has tables of the app {app!r}, which is not installed. Nothing was changed. "
            "If it is an extra offer, name it in TRUNKLINE_EXTRA_OFFERS. "
            "If not, a newer version of Trunkline added it: run that version."
        )
    is_extra = any(each.startswith(installed[app].name) for each in settings.EXTRA_OFFER_APPS)
    program = f"the offer {app!r}" if is_extra else "Trunkline"
    raise Refusal(
        f"{start} was upgraded by a newer version of {program} (it has the migration "
        f"{app}.{name}). Nothing was changed. Run that version, or go back to the copy or backup "
        "from before the upgrade."
    )


def is_unfinished(loader: MigrationLoader) -> bool:
    return any(app == _UNFINISHED for app, _name in loader.applied_migrations)


@contextmanager
def upgrading(*, keep_copy: bool = True) -> Iterator[None]:
    """Around migrations. If they are cut short, the next start takes them up again.

    It does so even if none is left, because the triggers are put back only after the last.
    """
    recorder = MigrationRecorder(connection)
    wants_copy = keep_copy and connection.vendor == "sqlite"
    wants_copy = wants_copy and bool(connection.introspection.table_names())
    recorder.ensure_schema()
    marks = recorder.migration_qs.filter(app=_UNFINISHED)
    earlier = marks.values_list("name", flat=True).first()
    copy = _keep_copy(earlier or "") if wants_copy else ""
    if not earlier:
        marks.delete()
        recorder.record_applied(_UNFINISHED, copy)
    yield
    marks.delete()


def _keep_copy(earlier: str) -> str:
    """The name of the copy to go back to. Retries share a second file, so as not to fill a disk."""
    database = Path(connection.settings_dict["NAME"])
    if earlier:
        first = database.with_name(earlier)
        retry = first.with_suffix(f".retry{first.suffix}")
        _copy(database, retry)
        notice = f"An upgrade was cut short. The database from before it is kept in {first}"
        print(f"{notice}, and the present one in {retry}", file=sys.stderr)
        return earlier
    stem = f"{database.stem}-before-upgrade-{datetime.now(UTC):%Y-%m-%d}"
    paths = (database.with_name(f"{stem}-{number}.sqlite3") for number in count(1))
    copy = next(path for path in paths if not path.exists())
    _copy(database, copy)
    print(f"The database from before this upgrade is kept in {copy}", file=sys.stderr)
    return copy.name


def _copy(database: Path, target: Path) -> None:
    """Through SQLite, since the latest commits may be only in the write-ahead log."""
    draft = database.with_name(f".{database.name}.copying")
    try:
        draft.unlink(missing_ok=True)
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
        os.replace(draft, target)
    except (OSError, sqlite3.Error) as problem:
        with suppress(OSError):
            draft.unlink()
        raise Refusal(
            f"The database was not upgraded, as it could not be copied to {target}: {problem}."
        ) from problem
