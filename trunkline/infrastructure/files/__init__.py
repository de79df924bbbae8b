"""The file store: a folder, or an S3 bucket. A file has a name of its own and never changes."""

from pathlib import Path
from typing import cast

from django.core.files.storage import default_storage

from trunkline.infrastructure.files.folder import Folder


def local_path(name: str) -> Path:
    """For readers that need a real file, such as DuckDB. They must not change it."""
    return cast(Folder, default_storage).local_path(name)
