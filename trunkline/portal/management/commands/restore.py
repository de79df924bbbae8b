from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from trunkline.portal.backups.restoring import restore


class Command(BaseCommand):
    help = "Fill an empty installation from a backup, whichever database that came from."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest = restore(file)
        self.stdout.write(f"Restored {manifest.summary}.")
        if missing := manifest.missing_files:
            self.stderr.write(f"{len(missing)} files were already gone when it was taken.")
