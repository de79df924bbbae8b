"""Recording what happened to a subject, and telling those who should know."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from trunkline.accounts.access import SYSTEM, Actor, author
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import Agreement
from trunkline.activity.mail import queue_translated_mail
from trunkline.activity.models import Entry, Printout, Subject
from trunkline.activity.notifications.operations import News, notify
from trunkline.activity.topics import Topic
from trunkline.core import clock
from trunkline.core.phrases import Phrase

# Higher packages that must hear of each entry in its own transaction.
LISTENERS: list[Callable[[Subject, Entry], None]] = []

_silent_until = ContextVar[datetime | None]("silent_until", default=None)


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
    """Add a sentence to the timeline. `tell` are the addresses of those whom it concerns."""
    entry = Entry.objects.create(
        **subject.filing,
        author=author(actor),
        sentence=sentence,
        remark=remark,
        is_private=private,
        subject_status=subject.stored_status,
    )
    silent_until = _silent_until.get()
    if silent_until and entry.recorded_at < silent_until:
        return entry
    if entry.author:
        audit(actor, Kind.WORK, sentence, subject)
    if addresses := set(tell):
        _tell(subject, actor, entry, addresses, enclose)
    for listen in LISTENERS:
        listen(subject, entry)
    return entry


def tell_both_sides(
    agreement: Agreement, topic: Topic, path: str, sentence: Phrase, body: Callable[[], str]
) -> None:
    """For news of many subjects at once. `body` words the mail in each reader's language."""
    if (silent_until := _silent_until.get()) and clock.now() < silent_until:
        return
    provider, customer = agreement.provider, agreement.customer
    news = News(topic, agreement.reference[:30], path, sentence, provider, [customer])
    queue_translated_mail(
        to=notify(news, SYSTEM, {provider.email, customer.email}),
        word=lambda: (sentence.headline(), body()),
        provider=provider,
    )


@contextmanager
def silent_until(moment: datetime) -> Iterator[None]:
    """For writing history: nobody is told of what happened before this moment."""
    token = _silent_until.set(moment)
    try:
        yield
    finally:
        _silent_until.reset(token)


def has_recorded(subject: Subject, sentence: Phrase) -> bool:
    """For notices that must go out once, however often their cause is checked."""
    entries = Entry.objects.filter(subject_reference=subject.reference)
    return sentence in entries.values_list("sentence", flat=True)


def _tell(
    subject: Subject, actor: Actor, entry: Entry, addresses: set[str], enclose: Sequence[Printout]
) -> None:
    path = subject.get_absolute_url()
    news = News(
        topic=subject.topic,
        reference=subject.reference,
        path=path,
        sentence=entry.sentence,
        provider=subject.agreement.provider,
        customers=subject.customers,
        is_private=entry.is_private,
    )
    if recipients := notify(news, actor, addresses):
        context = {"entry": entry, "subject": subject, "link": settings.SITE_URL + path}
        with timezone.override(subject.agreement.zone):
            queue_translated_mail(
                to=recipients,
                word=lambda: (
                    f"[{subject.reference}] {entry.sentence.headline()}",
                    render_to_string("activity/notice.txt", context),
                ),
                printouts=enclose,
                provider=news.provider,
            )
