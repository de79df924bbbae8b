from datetime import datetime
from typing import Literal

from pydantic import BaseModel

MANIFEST = "manifest.json"
FILES = "files/"


def table_entry(name: str) -> str:
    return f"tables/{name}.jsonl"


class TableContents(BaseModel):
    columns: list[str]
    rows: int
    # Ids of deleted rows are not given out again: their history would pass to the newcomer.
    last_id: int | None


class Manifest(BaseModel):
    format: Literal["trunkline-backup-1"]
    taken_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, TableContents]
    files: int
    missing_files: list[str]
    demo_clock: str | None
    # The backup's secrets are under a key of its own, so it needs and reveals no installation's.
    secrets_key: str | None = None
    # Those that could not be read when it was taken, as they are stored.
    unreadable_secrets: list[str] = []

    @property
    def summary(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        return f"{rows} rows and {self.files} files, as of {self.taken_at:%Y-%m-%d %H:%M:%S} UTC"
