import os
import time
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from shutil import copyfileobj
from tempfile import NamedTemporaryFile
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from storages.backends.s3 import S3Storage

from trunkline.infrastructure.files.failures import as_unavailable

SECONDS_A_COPY_IS_KEPT = 24 * 3600
_FAILURES = (Boto3Error, BotoCoreError, ClientError)


class Bucket(S3Storage):
    """The file storage on S3.

    Its address, region and keys come from the environment, as for any AWS client.
    """

    file_overwrite = False
    # The default keeps a whole download in memory.
    max_memory_size = 8 * 2**20
    client_config = Config(
        connect_timeout=3,
        read_timeout=20,
        retries={"mode": "standard", "total_max_attempts": 2},
        # Several S3-compatible servers reject the checksums that boto3 adds unasked.
        request_checksum_calculation="when_required",
    )

    @as_unavailable(*_FAILURES)
    def save(self, *args: Any, **kwargs: Any) -> str:
        return super().save(*args, **kwargs)

    @as_unavailable(*_FAILURES)
    def open(self, name: str, mode: str = "rb") -> Any:
        file = super().open(name, mode)
        # Fetched now, so that a failure is not met half way through a response.
        file.seek(0)
        return file

    @as_unavailable(*_FAILURES)
    def exists(self, name: str) -> bool:
        return super().exists(name)

    @as_unavailable(*_FAILURES)
    def delete(self, name: str) -> None:
        super().delete(name)

    @as_unavailable(*_FAILURES)
    def check(self) -> None:
        self.connection.meta.client.head_bucket(Bucket=self.bucket_name)

    def local_path(self, name: str) -> Path:
        """A copy on this machine. Stored files never change, so it cannot be stale."""
        copies = settings.HOME / "copies"
        copy = copies / (sha256(name.encode()).hexdigest() + Path(name).suffix)
        try:
            os.utime(copy)
        except FileNotFoundError:
            copies.mkdir(exist_ok=True)
            _remove_unused(copies)
            with self.open(name) as stored, NamedTemporaryFile(dir=copies) as draft:
                copyfileobj(stored, draft)
                draft.flush()
                with suppress(FileExistsError):
                    os.link(draft.name, copy)
        return copy


def _remove_unused(copies: Path) -> None:
    for copy in copies.iterdir():
        with suppress(FileNotFoundError):
            if time.time() - copy.stat().st_mtime > SECONDS_A_COPY_IS_KEPT:
                copy.unlink()
