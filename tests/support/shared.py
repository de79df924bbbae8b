"""Official schemas and the offers' texts, which may not be published with the project."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared"


def shared_file(name):
    """Skips where that folder is not beside the checkout. Where it is, the file must be in it."""
    if not SHARED.is_dir():
        pytest.skip(f"This test needs {name}, and there is no folder {SHARED}.")
    if not (SHARED / name).exists():
        pytest.fail(f"{SHARED} lacks {name}.")
    return SHARED / name
