"""The folder that holds an installation's state. Settings need it, so no Django here."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

# Its presence marks a home as a demo's; it holds how far the clock has been moved.
DEMO_CLOCK = "demo-clock"


def find_home(*, demo: bool = False) -> Path:
    default = user_data_path("trunkline-demo" if demo else "trunkline")
    home = Path(os.environ.get("TRUNKLINE_HOME") or default).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def secret_key(home: Path) -> str:
    """Made on first use. Linking a finished file makes racing processes agree on one key."""
    path = home / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
