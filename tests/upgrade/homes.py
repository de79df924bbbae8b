"""A release writes a home, and today's code opens it."""

import shutil
from datetime import UTC, datetime

from tests.support.servers import Installation
from tests.upgrade.programs import TODAY, Program
from tests.upgrade.releases import source_of

# The demo's history ends at its clock's time. Setting that gives the same history in every run.
WRITTEN_AT = datetime(2026, 12, 21, 10, tzinfo=UTC)
PLACES = ["sqlite", "postgresql", "backup"]


def _probes(module, names):
    return [f"{module}.{name}" for name in names.split()]


LEAVING = _probes("leaving", "secrets waiting_jobs sample_jobs rendered_pdfs addresses")
HOLDINGS = _probes("holdings", "moment documents figures rights phrases stored_keys")
INTERFACE = _probes("interface", "routes commands openapi")
CARRYING_ON = _probes(
    "carrying_on",
    "understood_jobs pages late_pdf signing_in stored_secrets messages further_year"
    " verdict documents_a_year_later",
)


def write(commit, folder):
    """Leaves in the folder the release's `home`, its `backup.zip` and its `findings.json`."""
    release, installation = Program(source_of(commit)), Installation(folder / "home")
    installation.home.mkdir()
    lead = int((WRITTEN_AT - datetime.now(UTC)).total_seconds())
    (installation.home / "demo-clock").write_text(str(lead))
    release.run(installation, "demo", "--no-serve")
    release.probe(installation, folder / "findings.json", *LEAVING, *HOLDINGS, *INTERFACE)
    release.run(installation, "backup", folder / "backup.zip")


def upgrade(commit, written, place, folder):
    """Leaves in the folder today's `findings.json`."""
    with Installation(folder / "home", on_servers=place == "postgresql") as installation:
        if place == "sqlite":
            shutil.copytree(written / "home", installation.home)
        else:
            # The release fills PostgreSQL from its backup, which spares making a second history.
            restoring = Program(source_of(commit)) if place == "postgresql" else TODAY
            restoring.run(installation, "restore", written / "backup.zip")
        probes = [*HOLDINGS, *CARRYING_ON]
        TODAY.probe(
            installation, folder / "findings.json", *probes, given=written / "findings.json"
        )


def describe_today(folder):
    TODAY.probe(Installation(folder / "home"), folder / "findings.json", *INTERFACE)
