from datetime import timedelta
from pathlib import PurePath
from typing import Any
from uuid import uuid4

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Agreement, Provider, User
from trunkline.accounts.receipts import Receipt, current_receipt
from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import is_keying_in
from trunkline.activity.transitions import Transition
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.imports.importers import Importer
from trunkline.imports.models import Import
from trunkline.imports.running import queue
from trunkline.infrastructure.locking import lock
from trunkline.spreadsheets.tables import content_of

FILES_ARE_KEPT = timedelta(days=30)

DOUBLE_CLICK = timedelta(seconds=20)
_Status = Import.Status
_WAITING = (_Status.UNCLEAR, _Status.READY)

ANSWER = Transition(Permission.IMPORT, [_Status.UNCLEAR], _Status.CHECKING)
CONFIRM = Transition(Permission.IMPORT, [_Status.READY], _Status.IMPORTING)
DISCARD = Transition(Permission.IMPORT, [_Status.CHECKING, *_WAITING], _Status.DISCARDED)


def start_import(
    *,
    actor: Actor,
    importer: Importer,
    file: "File[bytes]",
    provider: Provider | None = None,
    agreement: Agreement | None = None,
    decimal_mark: str = "",
    date_order: str = "",
    skips_preview: bool = False,
    is_queued: bool = True,
) -> Import:
    """Keep the file for a job to read, or for the caller if it is not to be queued."""
    if importer.offer_key and not (agreement and agreement.offer_key == importer.offer_key):
        raise InvalidInput(_("Name a contract for this offer."), field="agreement")
    if importer.needs_provider and provider is None:
        raise InvalidInput(_("This field is required."), field="provider")
    authorize(actor, importer.permission, agreement or provider)
    received = {}
    if agreement and (user := author(actor)) and is_keying_in(user, importer.permission):
        receipt = current_receipt() or Receipt()
        receipt.require_past(agreement.zone)
        received = {"received_by": receipt.by, "received_at": receipt.moment(agreement.zone)}
    stored = default_storage.save(f"imports/{uuid4()}", ContentFile(content_of(file)))
    with transaction.atomic():
        job = Import.objects.create(
            kind=importer.key,
            status=_Status.IMPORTING if skips_preview else _Status.CHECKING,
            provider=provider,
            agreement=agreement,
            filename=PurePath(file.name or "").name[-255:],
            file=stored,
            language=translation.get_language() or "en",
            decimal_mark=decimal_mark,
            date_order=date_order,
            skips_preview=skips_preview,
            uploaded_by=author(actor),
            **received,
        )
        if is_queued:
            queue(job)
    return job


@transaction.atomic
def start_import_once(
    *, actor: User, importer: Importer, file: "File[bytes]", **options: Any
) -> Import:
    """For a page, on which a double click sends the same file twice."""
    lock(actor)
    whose = {name: options.get(name) for name in ("provider", "agreement")}
    recent = Import.objects.filter(
        uploaded_by=actor,
        kind=importer.key,
        status__in=(_Status.CHECKING, *_WAITING),
        uploaded_at__gte=clock.now() - DOUBLE_CLICK,
        **whose,
    )
    content = content_of(file)
    for job in recent:
        with job.file.open("rb") as stored:
            if stored.read() == content:
                return job
    copy = ContentFile(content, file.name)
    return start_import(actor=actor, importer=importer, file=copy, **options)


@transaction.atomic
def answer_import(*, actor: User, job: Import, answer: str) -> None:
    ANSWER.begin(actor, job)
    setattr(job, job.question, answer)
    job.question = job.message = ""
    if job.skips_preview:
        job.status = _Status.IMPORTING
    job.save()
    queue(job)


@transaction.atomic
def confirm_import(*, actor: User, job: Import) -> None:
    CONFIRM.begin(actor, job)
    job.confirmed_by, job.message = actor, ""
    job.save()
    queue(job)


@transaction.atomic
def discard_import(*, actor: User, job: Import) -> None:
    DISCARD.begin(actor, job)
    job.question = job.message = ""
    job.save()


def forget_old_files() -> None:
    """The file of an import that was made stays, as the source of what it added."""
    old = Import.objects.filter(uploaded_at__lt=clock.now() - FILES_ARE_KEPT)
    old.filter(status__in=_WAITING).update(status=_Status.DISCARDED, question="", message="")
    unused = old.filter(status__in=(_Status.REFUSED, _Status.UNNEEDED, _Status.DISCARDED))
    for pk, name in unused.exclude(file="").values_list("pk", "file"):
        Import.objects.filter(pk=pk).update(file="")
        default_storage.delete(name)
