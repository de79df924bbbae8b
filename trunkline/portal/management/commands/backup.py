from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.portal.backups import passphrases
from trunkline.portal.backups.writing import back_up


class Command(BaseCommand):
    help = "Write the database, documents and usage records to one file. The portal may be running."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="Replace it if it exists.")
        parser.add_argument("--encrypt", action="store_true", help="Ask for a passphrase.")
        passphrases.add_file_option(parser)

    def handle(self, *args: object, file: Path, overwrite: bool, **options: Any) -> None:
        passphrase = passphrases.given_passphrase(options.get("passphrase_file"))
        if options.get("encrypt") and not passphrase:
            passphrase = passphrases.ask_for_passphrase(twice=True)
        manifest = back_up(file, overwrite=overwrite, passphrase=passphrase)
        self.stdout.write(f"{file} holds {manifest.summary}.")
        if passphrase:
            self.stdout.write("It is encrypted, and cannot be restored without the passphrase.")
        faults = []
        if missing := manifest.missing_files:
            faults.append(
                f"The backup lacks {len(missing)} files that are gone from the file store, "
                f"such as {missing[0]}. Its manifest.json lists them."
            )
        if unreadable := manifest.unreadable_secrets:
            faults.append(
                f"The key of {len(unreadable)} stored secrets is missing here, so a restore will "
                "ask for it. `trunkline rotate_key` says what to do."
            )
        if faults:
            raise CommandError(" ".join(faults))
