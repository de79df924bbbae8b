"""The `trunkline` command: Django's manage.py, on a home that sets itself up."""

import gc
import io
import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands
from django.db import OperationalError

from trunkline.core.errors import Refusal
from trunkline.core.registry import unit_of_work
from trunkline.portal import home

# `demo`, `migrate` and `restore` set the home up themselves, after checking what it holds.
_NEED_NO_DATA = {
    "check",
    "compilemessages",
    "demo",
    "diffsettings",
    "makemessages",
    "makemigrations",
    "migrate",
    "restore",
    "showmigrations",
    "spectacular",
    "sqlmigrate",
}


def main() -> None:
    # Or a name with an accent would end a command that has already done its work.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(sys.argv)
    except BrokenPipeError:
        sys.exit(1)
    except (Refusal, ImproperlyConfigured, OSError) as problem:
        sys.exit(f"trunkline: {problem}")
    except OperationalError as problem:
        sys.exit(f"trunkline: the database cannot be used: {str(problem).splitlines()[0]}")
    except KeyboardInterrupt:
        sys.exit(130)


def _run(argv: list[str]) -> None:
    command = argv[1] if len(argv) > 1 else "help"
    os.environ["DJANGO_SETTINGS_MODULE"] = "trunkline.portal.settings"
    os.environ["TRUNKLINE_HOME"] = str(home.find_home(demo=command == "demo"))
    # What start-up makes lives to the end, so looking for garbage in it only costs time.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()
    if command in get_commands().keys() - _NEED_NO_DATA and not {"-h", "--help"} & set(argv):
        from trunkline.portal.installation import prepare_home

        prepare_home()
        unit_of_work.set(object())
    execute_from_command_line(argv)
