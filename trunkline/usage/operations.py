from pathlib import Path
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.access import Actor, author, authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish, subscribe
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidFields, NotOffered
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.spreadsheets.tables import signature_of
from trunkline.usage.events import FileReceived, UsageChanged
from trunkline.usage.formats import FORMATS
from trunkline.usage.importing import run_import
from trunkline.usage.models import Side, SourceLayout, UsageImport
from trunkline.usage.staging.files import require_size
from trunkline.usage.staging.layouts import FileLayout
from trunkline.usage.store import imports_in_force

_Status = UsageImport.Status

DESCRIBE = Transition(Permission.UPLOAD_USAGE, [_Status.UNCLEAR], _Status.WAITING)
CONFIRM = Transition(Permission.UPLOAD_USAGE, [_Status.PREVIEWED], _Status.WAITING)
WITHDRAW = Transition(
    Permission.UPLOAD_USAGE,
    [_Status.WAITING, _Status.UNCLEAR, _Status.PREVIEWED, _Status.DONE],
    _Status.WITHDRAWN,
)


def side_of(actor: Actor) -> Side:
    return Side.PROVIDER if actor.has_perm(Permission.OVERSEE) else Side.CUSTOMER


def upload_usage(
    *,
    actor: Actor,
    agreement: Agreement,
    file: "File[bytes]",
    from_own_switch: bool = True,
    is_day_first: bool | None = None,
    is_preview: bool = False,
) -> UsageImport:
    """Keep the file, for a job to read. Staff upload the provider's records; a customer, theirs.

    What goes out of a customer's own switch comes into the provider's.
    """
    authorize(actor, Permission.UPLOAD_USAGE, agreement)
    kind, side = FORMATS.get(agreement.offer_key), side_of(actor)
    if kind is None or (side is Side.CUSTOMER and not kind.has_customer_side):
        raise NotOffered(_("This agreement takes no such records."), field="agreement")
    kind.require_ready(agreement)
    require_size(file.size)
    # A large file takes a while to copy, so no transaction waits for that.
    original = default_storage.save(f"usage/{uuid4()}", file)
    with transaction.atomic():
        upload = UsageImport.objects.create(
            agreement=agreement,
            reference=next_reference("IMP", agreement.today.year),
            side=side,
            is_mirrored=from_own_switch and side is Side.CUSTOMER,
            is_day_first=is_day_first,
            is_preview=is_preview,
            filename=Path(file.name or "").name[-255:],
            original=original,
            uploaded_by=author(actor),
        )
        timeline.record(upload, actor, Phrase("Received {name}.", name=upload.filename))
        publish(FileReceived(import_id=upload.pk))
    return upload


@transaction.atomic
def describe_layout(*, actor: User, upload: UsageImport, layout: FileLayout) -> None:
    """It is kept for every later file that begins like this one."""
    DESCRIBE.begin(actor, upload)
    if missing := FORMATS[upload.agreement.offer_key].missing(layout.places):
        raise InvalidFields(dict.fromkeys(missing, _("Choose the column that holds this.")))
    SourceLayout.objects.update_or_create(
        agreement=upload.agreement,
        side=upload.side,
        signature=signature_of(upload.sample[0]),
        defaults={"layout": layout.model_dump()},
    )
    upload.problem, upload.percent_done = "", 0
    upload.save()
    timeline.record(upload, actor, Phrase("The layout is described, and kept for files like this."))
    publish(FileReceived(import_id=upload.pk))


@transaction.atomic
def confirm_import(*, actor: User, upload: UsageImport) -> None:
    """It is read again, since other files may have come since its preview."""
    CONFIRM.begin(actor, upload)
    upload.is_preview, upload.percent_done = False, 0
    upload.save()
    timeline.record(upload, actor, Phrase("The import is confirmed."))
    publish(FileReceived(import_id=upload.pk))


@transaction.atomic
def withdraw_import(
    *, actor: User, upload: UsageImport, reason: str, forget_layout: bool = False
) -> None:
    lock(upload.agreement)
    WITHDRAW.begin(actor, upload)
    upload.save()
    timeline.record(upload, actor, Phrase("Withdrawn. Its records no longer count."), remark=reason)
    if forget_layout and upload.sample:
        sources = SourceLayout.objects.filter(agreement=upload.agreement, side=upload.side)
        sources.filter(signature=signature_of(upload.sample[0])).delete()
    if upload.is_preview or not upload.records:
        return
    publish(UsageChanged(agreement_id=upload.agreement_id, months=upload.months))
    # What other files dropped as duplicates may have been duplicates of this one's.
    others = imports_in_force(upload.agreement, upload.side).filter(duplicates__gt=0)
    others.update(is_stale=True)
    for other in others.order_by("pk"):
        publish(FileReceived(import_id=other.pk))


@subscribe(
    FileReceived,
    gettext_lazy("Read a usage file"),
    name="usage.read_file",
    external=True,
    slow=True,
)
def read_file(event: FileReceived) -> None:
    run_import(event.import_id)
