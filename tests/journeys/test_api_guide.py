"""The commands of docs/api.md, as a reader would paste them into one shell."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from tests.support.servers import PATIENCE, missing

GUIDE = Path(__file__).parents[2] / "docs" / "api.md"


def blocks(kind):
    return "".join(re.findall(rf"^```{kind}\n(.*?)^```", GUIDE.read_text(), re.DOTALL | re.M))


def test_its_commands_print_what_it_says(installation, built_demo):
    if not (shutil.which("curl") and shutil.which("jq")):
        missing("curl and jq")
    installation.copy_data_of(built_demo)
    with installation.serving("demo"):
        token = installation.run("token", "customer")[1].strip()
        shell = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", blocks("sh")],
            env={"PATH": os.environ["PATH"], "TOKEN": token, "API": f"{installation.url}/api/v1"},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
    assert (shell.returncode, shell.stderr) == (0, "")
    assert "cancelled" in shell.stdout
    assert shell.stdout == blocks("text"), shell.stdout
