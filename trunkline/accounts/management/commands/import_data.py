from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.imports import IMPORTS, import_list
from trunkline.accounts.models import Provider
from trunkline.core.errors import InvalidInput


class Command(BaseCommand):
    help = "Add to and update one of a provider's lists from a CSV, xlsx or ods file."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=IMPORTS.keys())
        parser.add_argument("file", type=Path)
        parser.add_argument("--provider", help="Its code. Needed if there are several.")

    def handle(
        self, *args: Any, kind: str, file: Path, provider: str | None, **options: Any
    ) -> None:
        providers = (
            Provider.objects.filter(code__iexact=provider) if provider else Provider.objects.all()
        )
        if providers.count() != 1:
            codes = ", ".join(Provider.objects.values_list("code", flat=True)) or "—"
            raise InvalidInput(
                _("Name one of these: %(codes)s.") % {"codes": codes}, field="--provider"
            )
        with file.open("rb") as content:
            self.stdout.write(
                str(
                    import_list(
                        actor=SYSTEM, kind=IMPORTS[kind], provider=providers.get(), file=content
                    )
                )
            )
