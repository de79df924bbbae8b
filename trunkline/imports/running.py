"""Checking and importing a file, in the bulk queue or from the command line."""

import logging
from collections.abc import Callable
from io import BytesIO
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import InterfaceError, OperationalError, transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.receipts import as_received
from trunkline.activity.events import Event, publish, subscribe
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase
from trunkline.imports.importers import Importer, Upload
from trunkline.imports.models import Import
from trunkline.imports.reports import ImportReport
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.columns import FileTable
from trunkline.spreadsheets.conventions import Conventions, Unclear
from trunkline.spreadsheets.problems import BadRows, Problem

logger = logging.getLogger(__name__)

_Status = Import.Status


class ImportIsDue(Event, frozen=True):
    import_id: int


class _Outdated(Exception):
    """The import would not do what its preview said."""

    def __init__(self, report: ImportReport) -> None:
        self.report = report


@subscribe(
    ImportIsDue,
    gettext_lazy("Work on an import"),
    name="imports.work_on_import",
    external=True,
    slow=True,
)
def work_on_import(event: ImportIsDue) -> None:
    advance(Import.objects.get(pk=event.import_id))


def advance(job: Import, on_progress: Callable[[int], None] | None = None) -> None:
    """Take a running import to its next status. A failing database or store is tried again."""
    if not job.is_running:
        return
    with job.file.open("rb") as file:
        content = BytesIO(file.read())
    with translation.override(job.language), as_received(job.receipt):
        try:
            _run(job, _upload_of(job, content, on_progress or job.tell_progress))
        except _Outdated as outdated:
            message = _("Something changed after the preview, so nothing was imported. Look again.")
            _previewed(job, outdated.report, message=message)
        except Unclear as doubt:
            _settle(job, _Status.UNCLEAR, question=doubt.field, message=doubt.message)
        except BadRows as bad:
            _refuse(job, list(bad.problems))
        except Refusal as refusal:
            _refuse(job, [Problem.of_file(text) for text in refusal.by_field.values()])
        except PermissionDenied:
            _refuse(job, [Problem.of_file(_("You may no longer import this."))])
        except (OperationalError, InterfaceError, OSError):
            raise
        except Exception:
            logger.exception("Import %s failed.", job.pk)
            _refuse(job, [Problem.of_file(_("A fault of ours stopped this import. It is logged."))])


def _preview(importer: Importer, upload: Upload, table: FileTable) -> ImportReport:
    if not importer.is_rehearsed:
        return _report(importer, upload, table)
    with transaction.atomic():
        report = _locked_report(importer, upload, table)
        transaction.set_rollback(True)
    return report


def _upload_of(job: Import, content: BytesIO, on_progress: Callable[[int], None]) -> Upload:
    return Upload(
        actor=job.confirmed_by or job.uploaded_by or SYSTEM,
        file=content,
        filename=job.filename,
        provider=job.provider,
        agreement=job.agreement,
        conventions=Conventions(job.decimal_mark, job.date_order),
        is_preview=job.status == _Status.CHECKING,
        on_progress=on_progress,
    )


def _run(job: Import, upload: Upload) -> None:
    importer = job.importer
    authorize(upload.actor, importer.permission, upload.agreement or upload.provider)
    upload.on_progress(5)
    table = importer.read(upload)
    if upload.is_preview:
        _previewed(job, _preview(importer, upload, table))
        return
    with transaction.atomic():
        lock(job)
        if job.status != _Status.IMPORTING:
            return
        report = _locked_report(importer, upload, table)
        if job.report and report != job.report:
            raise _Outdated(report)
        if report.affected:
            _settle(job, _Status.DONE, report=report, imported_at=clock.now())
            sentence = Phrase(
                "Imported {what}: {added} added, {changed} changed.",
                what=importer.title,
                added=report.added,
                changed=report.changed,
            )
            audit(upload.actor, Kind.RECORD, sentence, job)
        else:
            _settle(job, _Status.UNNEEDED, report=report)


def _locked_report(importer: Importer, upload: Upload, table: FileTable) -> ImportReport:
    if owner := upload.agreement or upload.provider:
        lock(owner)
    return _report(importer, upload, table)


def _report(importer: Importer, upload: Upload, table: FileTable) -> ImportReport:
    report = importer.run(upload, table)
    if unknown := table.unknown_columns:
        names = [name[:40] for name in unknown[:20]]
        report.warnings.append(Phrase("These columns are not read: {names}.", names=names))
    if table.unread_sheets:
        warning = Phrase(
            "These sheets lack a required column, and are not read: {names}.",
            names=table.unread_sheets,
        )
        report.warnings.append(warning)
    return report


def _previewed(job: Import, report: ImportReport, message: str = "") -> None:
    status = _Status.READY if report.affected else _Status.UNNEEDED
    _settle(job, status, report=report, message=message, confirmed_by=None)


def _refuse(job: Import, problems: list[Problem]) -> None:
    _settle(job, _Status.REFUSED, report=None, problem_rows=problems, problem_count=len(problems))


def _settle(job: Import, status: str, **fields: Any) -> None:
    """Unless it was discarded meanwhile, or another worker got there first."""
    unmoved = Import.objects.filter(pk=job.pk, status=job.status)
    unmoved.update(status=status, **{"message": "", "question": "", **fields})


def queue(job: Import) -> None:
    transaction.on_commit(lambda: job.tell_progress(0))
    publish(ImportIsDue(import_id=job.pk))
