"""The `trunkline` command of a release, or of today."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.upgrade.releases import REPOSITORY

PATIENCE = 900


class Program:
    """The code in `source`, run with today's libraries."""

    def __init__(self, source):
        self.source = source

    def start(self, installation, *arguments, module="trunkline"):
        search_path = os.pathsep.join(map(str, [self.source, Path(__file__).parent]))
        return subprocess.Popen(
            [sys.executable, "-m", module, *map(str, arguments)],
            env=installation.environment
            | {"PYTHONPATH": search_path, "DJANGO_SETTINGS_MODULE": "trunkline.portal.settings"},
            cwd=self.source,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, installation, *arguments, status=0):
        return finish(self.start(installation, *arguments), status)

    def probe(self, installation, report, *names, given=None):
        """Runs functions of `probes` inside it, and writes their findings to `report`."""
        code = f"import probes; probes.run({names!r}, {str(report)!r}, {str(given or '')!r})"
        self.run(installation, "shell", "--verbosity=0", "--command", code)
        assert Findings(report)["source"] == str(self.source.resolve())


TODAY = Program(REPOSITORY)


def finish(process, status=0):
    """What it printed."""
    with process:
        try:
            printed, _none = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert process.returncode == status, printed
    return printed


class Findings:
    """What each probe returned. One that raised fails only the tests that ask for it."""

    def __init__(self, report):
        self._report = json.loads(report.read_text())

    def __getitem__(self, name):
        assert name not in self._report["errors"], self._report["errors"][name]
        return self._report["findings"][name]
