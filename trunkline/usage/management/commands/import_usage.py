import json
from pathlib import Path

from django.core.files import File
from django.core.management import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity.events import without_celery
from trunkline.activity.jobs import run_due_jobs, run_job
from trunkline.activity.models import Job
from trunkline.core.errors import InvalidInput
from trunkline.usage.models import UsageImport
from trunkline.usage.operations import upload_usage
from trunkline.usage.staging.layouts import DATE_ORDERS


class Command(BaseCommand):
    help = "Import a file of the provider's call or data records, and print its counts as JSON."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("agreement", help="Its contract number.")
        parser.add_argument("file", type=Path)
        parser.add_argument("--dates", choices=DATE_ORDERS, help="If 03/04/2026 could be either.")

    def handle(
        self, *args: object, agreement: str, file: Path, dates: str | None, **options: object
    ) -> None:
        found = Agreement.objects.filter(reference__iexact=agreement).first()
        if found is None:
            raise InvalidInput(_("There is no such contract number."), field="agreement")
        with without_celery(), file.open("rb") as content:
            upload = upload_usage(
                actor=SYSTEM,
                agreement=found,
                file=File(content),
                is_day_first=DATE_ORDERS.get(dates or ""),
            )
            run_job(Job.objects.get(event__import_id=upload.pk).pk)
            run_due_jobs(external=False)
        upload.refresh_from_db()
        if upload.status != UsageImport.Status.DONE:
            waiting = _("It is not read yet. The worker will try again.")
            raise InvalidInput(f"{upload}: {upload.problem or waiting}")
        for line, reason in upload.first_rejections:
            self.stderr.write(f"Line {line}: {reason}")
        names = ("reference", "records", "duplicates", "rejected")
        self.stdout.write(json.dumps({name: getattr(upload, name) for name in names}))
