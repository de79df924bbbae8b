"""Recording what happened to a subject, and telling those who should know."""

from collections.abc import Iterable, Sequence

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from trunkline.accounts.access import Actor, author
from trunkline.activity.mail import queue_mail
from trunkline.activity.models import Entry, Printout, Subject
from trunkline.core.phrases import Phrase


def record(
    subject: Subject,
    actor: Actor,
    sentence: Phrase,
    *,
    remark: str = "",
    private: bool = False,
    tell: Iterable[str] = (),
    enclose: Sequence[Printout] = (),
) -> Entry:
    """Add a sentence to the timeline, and mail it to the addresses in `tell`."""
    entry = Entry.objects.create(
        **subject.filing,
        author=author(actor),
        sentence=sentence,
        remark=remark,
        is_private=private,
    )
    if recipients := list(tell):
        context = {
            "entry": entry,
            "subject": subject,
            "link": settings.SITE_URL + subject.get_absolute_url(),
        }
        with timezone.override(subject.agreement.zone):
            queue_mail(
                to=recipients,
                subject=f"[{subject.reference}] {sentence.headline()}",
                body=render_to_string("activity/notice.txt", context),
                printouts=enclose,
            )
    return entry


def has_recorded(subject: Subject, sentence: Phrase) -> bool:
    """For notices that must go out once, however often their cause is checked."""
    entries = Entry.objects.filter(subject_reference=subject.reference)
    return sentence in entries.values_list("sentence", flat=True)
