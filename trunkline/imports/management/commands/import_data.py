import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management import BaseCommand
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.roles import Permission
from trunkline.core.errors import InvalidInput
from trunkline.imports.downloads import template_of
from trunkline.imports.importers import IMPORTS, Importer
from trunkline.imports.models import Import
from trunkline.imports.operations import start_import
from trunkline.imports.running import advance
from trunkline.spreadsheets.conventions import ANSWERS

NAMES_SHOWN = 20


class Command(BaseCommand):
    help = "Import an xlsx, ods or CSV file: all of it, or nothing."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "kind", type=lambda text: text.lower().replace("-", "_"), choices=IMPORTS.keys()
        )
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="Only say what it would do.")
        parser.add_argument("--template", action="store_true", help="Write a blank one to FILE.")
        parser.add_argument("--provider", help="Its code. Needed if there are several.")
        parser.add_argument("--user", help="Who imports. Orders and plans need one who may order.")
        parser.add_argument("--contract", help="For orders and plans, if the user has several.")
        for name, answers in ANSWERS.items():
            parser.add_argument(_option(name), choices=answers, default="")

    def handle(self, *args: Any, kind: str, file: Path, **options: Any) -> None:
        importer = IMPORTS[kind]
        if options["template"]:
            with file.open("xb") as blank:
                blank.write(template_of(importer))
            return
        with file.open("rb") as content:
            job = start_import(
                importer=importer,
                file=File(content),
                skips_preview=not options["dry_run"],
                is_queued=False,
                **_owners(importer, options),
                **{name: options[name] for name in ANSWERS},
            )
        try:
            advance(job, self._show_progress if sys.stderr.isatty() else None)
        finally:
            # Nothing else would ever take up one that was interrupted.
            Import.objects.filter(pk=job.pk, status=job.status).update(
                status=Import.Status.DISCARDED
            )
        job.refresh_from_db()
        self._tell(job)

    def _show_progress(self, percent: int) -> None:
        self.stderr.write(f"{percent}%", ending="\r")

    def _tell(self, job: Import) -> None:
        if job.question:
            answers = " | ".join(ANSWERS[job.question])
            raise InvalidInput(f"{job.message} {_option(job.question)} {answers}")
        if job.report is None:
            heading = _("Nothing was imported. Problems: %(count)s.") % {"count": job.problem_count}
            raise InvalidInput("\n".join([heading, *map(str, job.problems)]))
        if job.status == Import.Status.READY:
            for row in job.report.rows:
                place = _("Line %(line)s") % {"line": row.line}
                self.stdout.write(f"{row.sheet} {place}, {row.outcome.label}: {row.what}".strip())
            self.stdout.write(_("This is a preview. Nothing was imported."))
        for line in (job.report, *job.report.totals, *job.report.warnings):
            self.stdout.write(str(line))


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _owners(importer: Importer, options: dict[str, Any]) -> dict[str, Any]:
    user = None
    if options["user"] or importer.permission is Permission.ORDER:
        users = [each.pk for each in User.objects.all() if each.has_perm(importer.permission)]
        # Ordering commits a customer to pay, so the only orderer is not taken for granted.
        user = _one(User.objects.filter(pk__in=users), "username", options["user"] or "?", "user")
    owners: dict[str, Any] = {"actor": user or SYSTEM}
    if importer.needs_provider:
        providers = Provider.visible_to(user) if user else Provider.objects.all()
        owners["provider"] = _one(providers, "code", options["provider"], "provider")
    if importer.offer_key and user:
        agreements = Agreement.visible_to(user).filter(offer_key=importer.offer_key)
        owners["agreement"] = _one(agreements, "reference", options["contract"], "contract")
    return owners


def _one(choices: QuerySet[Any], field: str, given: str | None, option: str) -> Any:
    named = choices.filter(**{f"{field}__iexact": given}) if given else choices
    if named.count() == 1:
        return named.get()
    if names := ", ".join(choices.values_list(field, flat=True)[:NAMES_SHOWN]):
        message = _("Name one of these: %(codes)s.") % {"codes": names}
    else:
        message = _("There is none yet. Add one in the portal first.")
    raise InvalidInput(message, field=_option(option))
