from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from trunkline.infrastructure.encryption.streams import is_encrypted
from trunkline.portal.backups import passphrases
from trunkline.portal.backups.restoring import restore


class Command(BaseCommand):
    help = "Fill an empty installation from a backup, whichever database that came from."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        passphrases.add_file_option(parser)
        parser.add_argument(
            "--give-up-unreadable",
            action="store_true",
            help="Go on without secrets whose key is lost.",
        )

    def handle(self, *args: object, file: Path, **options: Any) -> None:
        passphrase = passphrases.given_passphrase(options.get("passphrase_file"))
        if not passphrase and is_encrypted(file):
            passphrase = passphrases.ask_for_passphrase()
        give_up = options.get("give_up_unreadable", False)
        manifest = restore(file, passphrase=passphrase, give_up_unreadable=give_up)
        self.stdout.write(f"Restored {manifest.summary}.")
        if missing := manifest.missing_files:
            self.stderr.write(f"{len(missing)} files were already gone when it was taken.")
