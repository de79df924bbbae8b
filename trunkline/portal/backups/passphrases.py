"""Where a passphrase comes from. Never from an argument, which other users could read."""

import os
import sys
from getpass import getpass
from pathlib import Path

from django.core.management import CommandParser

from trunkline.core.errors import InvalidInput

VARIABLE = "TRUNKLINE_BACKUP_PASSPHRASE"


def add_file_option(parser: CommandParser) -> None:
    parser.add_argument(
        "--passphrase-file", type=Path, metavar="PATH", help="Its first line is the passphrase."
    )


def given_passphrase(file: Path | None) -> str | None:
    if file is None:
        return os.environ.get(VARIABLE) or None
    try:
        first_line = file.read_text("utf-8-sig").partition("\n")[0]
    except (OSError, UnicodeError):
        # Without the path, in case it is the passphrase itself.
        raise InvalidInput("--passphrase-file must name a readable text file.") from None
    if not first_line:
        raise InvalidInput(f"The first line of {file} is empty.")
    return first_line


def ask_for_passphrase(*, twice: bool = False) -> str:
    try:
        passphrase = getpass("Passphrase: ") if sys.stdin.isatty() else ""
        if passphrase and twice and getpass("Once more: ") != passphrase:
            raise InvalidInput("The two passphrases differ.")
    except EOFError:
        passphrase = ""
    if not passphrase:
        raise InvalidInput(
            "A passphrase is needed. Type it at a terminal, pass --passphrase-file, "
            f"or set {VARIABLE}."
        )
    return passphrase
