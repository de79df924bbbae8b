import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from trunkline.accounts.access import SYSTEM
from trunkline.catalog.models import PriceList
from trunkline.offers.defined.document.files import read_document_file
from trunkline.offers.defined.document.yaml_text import read_yaml
from trunkline.offers.defined.starters import starter_keys
from trunkline.offers.defined.versions import operations, queries


class Command(BaseCommand):
    help = "Add, export, import or check an offer of your own."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        tasks = parser.add_subparsers(dest="task", required=True)
        add = tasks.add_parser("add", help="Install and publish a starter.")
        add.add_argument("key", type=_key, help=", ".join(starter_keys()))
        export = tasks.add_parser("export", help="Print an offer's latest version as YAML.")
        export.add_argument("key", type=_key)
        export.add_argument("--draft", action="store_true", help="Its draft instead.")
        importing = tasks.add_parser("import", help="Check a file, and make it the offer's draft.")
        importing.add_argument("--publish", action="store_true", help="Publish it instead.")
        for task in (importing, tasks.add_parser("check", help="Only check a file.")):
            task.add_argument("file", help="YAML, or - for standard input.")

    def handle(self, *args: object, task: str, **options: Any) -> None:
        if task == "add":
            self._tell_of(operations.add_starter(actor=SYSTEM, key=options["key"]))
        elif task == "export":
            self.stdout.write(
                queries.exported(options["key"], as_draft=options["draft"]), ending=""
            )
        elif task == "check":
            self._check(_read(options["file"]))
        else:
            yaml, publish = _read(options["file"]), options["publish"]
            self._tell_of(operations.import_document(actor=SYSTEM, yaml=yaml, publish=publish))

    def _check(self, yaml: str) -> None:
        review = queries.review_here(read_yaml(yaml))
        document = review.approved().document
        for warning in review.faults:
            self.stderr.write(f"Warning: {warning}")
        counts = f"products: {len(document.products)}, examples that pass: {len(document.examples)}"
        self.stdout.write(f"{document.key} can be published ({counts}).")

    def _tell_of(self, saved: object) -> None:
        if isinstance(saved, PriceList):
            self.stdout.write(f"{saved.offer_key} {saved} is published, from {saved.valid_from}.")
        else:
            self.stdout.write(f"{saved} is a draft. Publish it in the browser, or with --publish.")


def _key(text: str) -> str:
    return text.lower().replace("-", "_")


def _read(name: str) -> str:
    if name == "-":
        return read_document_file(sys.stdin.buffer)
    with Path(name).open("rb") as file:
        return read_document_file(file)
