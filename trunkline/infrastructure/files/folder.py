from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage

from trunkline.infrastructure.files.failures import as_unavailable


class Folder(FileSystemStorage):
    @as_unavailable()
    def save(self, *args: Any, **kwargs: Any) -> str:
        return super().save(*args, **kwargs)

    @as_unavailable()
    def open(self, name: str, mode: str = "rb") -> Any:
        return super().open(name, mode)

    def local_path(self, name: str) -> Path:
        return Path(self.path(name))

    @as_unavailable()
    def check(self) -> None:
        Path(self.location).mkdir(parents=True, exist_ok=True)
