"""The conversation on a subject: comments, private notes, attachments and who has it."""

from collections.abc import Sequence
from uuid import uuid4

from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.queries import people_of
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.models import AssignedSubject, Attachment, Subject
from trunkline.activity.transitions import Transition
from trunkline.activity.uploads import check_uploads
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase

COMMENT = Transition(Permission.COMMENT, sources=None, when=lambda subject: subject.takes_comments)


@transaction.atomic
def comment(
    *,
    actor: User,
    subject: Subject,
    text: str = "",
    private: bool = False,
    files: Sequence[UploadedFile] = (),
) -> None:
    COMMENT.begin(actor, subject)
    is_staff = actor.has_perm(Permission.OVERSEE)
    if private and not is_staff:
        raise PermissionDenied
    private = private or subject.is_internal
    if not text and not files:
        raise InvalidInput(_("Write something, or attach a file."), field="text")
    attach(subject, actor, files, private=private)
    if private:
        if text:
            timeline.record(subject, actor, Phrase("Private note."), remark=text, private=True)
        return
    other_side = subject.customer_addresses() if is_staff else subject.staff_addresses()
    if text:
        timeline.record(subject, actor, Phrase("New comment."), remark=text, tell=other_side)


def attach(
    subject: Subject, actor: User, files: Sequence[UploadedFile], *, private: bool = False
) -> None:
    """Part of an operation that has already checked the actor."""
    check_uploads(files)
    for file in files:
        _keep(subject, file, private)
        timeline.record(
            subject, actor, Phrase("Attached {name}.", name=file.name or ""), private=private
        )


def keep_file(subject: Subject, filename: str, content: bytes) -> None:
    """For a file that the portal has made."""
    _keep(subject, ContentFile(content, filename), False)


def _keep(subject: Subject, file: "File[bytes]", is_private: bool) -> None:
    key = uuid4()
    Attachment.objects.create(
        pk=key,
        **subject.filing,
        is_private=is_private,
        filename=file.name or "",
        size=file.size or 0,
        file=default_storage.save(f"attachments/{key}", file),
    )


def hand_to(subject: AssignedSubject, actor: User, assignee: User | None) -> None:
    """Part of an operation that has already checked the actor."""
    if assignee and not people_of(subject.agreement.provider).contains(assignee):
        raise InvalidInput(_("This person does not work for the provider."), field="assignee")
    subject.assignee = assignee
    subject.save()
    sentence = (
        Phrase("Assigned to {name}.", name=assignee.name) if assignee else Phrase("Unassigned.")
    )
    tell = [assignee.email] if assignee and assignee != actor else []
    timeline.record(subject, actor, sentence, private=True, tell=tell)
