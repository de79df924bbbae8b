"""DuckDB within a memory limit. What does not fit goes to a scratch folder."""

import csv
import os
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any  # noqa: TID251 (DuckDB is loaded only when used)

from django.conf import settings

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

MEMORY_LIMIT = "400MB"
# Each thread needs buffers of its own, which must fit in that.
MOST_THREADS = 4
SECONDS_UNTIL_ABANDONED = 24 * 3600


@dataclass(frozen=True)
class Engine:
    connection: "DuckDBPyConnection"
    scratch: Path

    def run(self, sql: str) -> None:
        self.connection.execute(sql)

    def rows(self, sql: str) -> list[Any]:
        return self.connection.execute(sql).fetchall()

    def stream(self, sql: str) -> Iterator[Any]:
        result = self.connection.execute(sql)
        while batch := result.fetchmany(10_000):
            yield from batch

    def table(self, name: str, columns: str, rows: Iterable[Sequence[object]]) -> None:
        """Through a file, since DuckDB inserts single rows slowly. No value may be None."""
        self.run(f"CREATE OR REPLACE TABLE {name} ({columns})")
        path = self.scratch / f"{name}.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
        options = "header false, auto_detect false, allow_quoted_nulls false, escape '\"'"
        self.run(f"COPY {name} FROM {literal(path)} ({options})")

    def value(self, sql: str) -> Any:
        return self.rows(sql)[0][0]


@contextmanager
def open_engine() -> Iterator[Engine]:
    # Imported late: most processes never need it.
    import duckdb

    _remove_abandoned_scratch()
    # Not the system's temporary folder, which is often in memory itself.
    with TemporaryDirectory(prefix="scratch-", dir=settings.HOME) as scratch:
        config: dict[str, Any] = {
            "memory_limit": MEMORY_LIMIT,
            "threads": min(os.cpu_count() or 1, MOST_THREADS),
            "temp_directory": f"{scratch}/spill",
            "autoinstall_known_extensions": False,
        }
        with duckdb.connect(config=config) as connection:
            connection.execute("SET enable_progress_bar = false")
            yield Engine(connection, Path(scratch))


def _remove_abandoned_scratch() -> None:
    """A worker that is killed leaves its folder behind, and that may hold gigabytes."""
    for folder in settings.HOME.glob("scratch-*"):
        with suppress(FileNotFoundError):
            if time.time() - folder.stat().st_mtime > SECONDS_UNTIL_ABANDONED:
                shutil.rmtree(folder, ignore_errors=True)


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"
