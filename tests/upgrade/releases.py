"""The releases that today's code must stay compatible with. Their code comes from git."""

import io
import subprocess
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path

from tests.support.servers import missing

# Oldest first. A new release is one more line.
RELEASES = [
    "043495e",
]

REPOSITORY = Path(__file__).parents[2]
_CACHE = REPOSITORY / ".releases"


def source_of(commit: str) -> Path:
    """The release's whole tree, to read or run but not to change."""
    source = _CACHE / commit
    if source.is_dir():
        return source
    archive = _archive(commit)
    _CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=_CACHE) as scratch:
        unpacked = Path(scratch, commit)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked)
        # It appears whole or not at all. Another process may have got there first.
        with suppress(OSError):
            unpacked.rename(source)
    assert source.is_dir()
    return source


def _archive(commit):
    try:
        git = ["git", "-c", f"safe.directory={REPOSITORY}", "-C", REPOSITORY]
        return subprocess.run([*git, "archive", commit], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        missing(f"git, with commit {commit} in its history (git fetch --unshallow)")
