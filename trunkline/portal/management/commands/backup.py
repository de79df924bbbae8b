from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.portal.backups.writing import back_up


class Command(BaseCommand):
    help = "Write the database, documents and usage records to one file. The portal may be running."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="Replace it if it exists.")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        manifest = back_up(file, overwrite=overwrite)
        self.stdout.write(f"{file} holds {manifest.summary}.")
        if missing := manifest.missing_files:
            raise CommandError(
                f"The backup lacks {len(missing)} files that are gone from the file store, "
                f"such as {missing[0]}. Its manifest.json lists them."
            )
