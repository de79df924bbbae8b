"""Recording what happened to a subject, and telling those who should know."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from trunkline.accounts.access import SYSTEM, Actor, author
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import Agreement
from trunkline.accounts.receipts import current_receipt, is_moving_in
from trunkline.activity.mail import queue_translated_mail
from trunkline.activity.models import Entry, Printout, Subject
from trunkline.activity.models.subjects import keyed_in_by
from trunkline.activity.notifications.operations import News, notify
from trunkline.activity.topics import Topic
from trunkline.core import clock
from trunkline.core.phrases import Phrase, worded

# Higher packages that must hear of each entry in its own transaction.
LISTENERS: list[Callable[[Subject, Entry], None]] = []

_silent_until = ContextVar[datetime | None]("silent_until", default=None)


_is_summed_up = ContextVar("is_summed_up", default=False)


def record(
    subject: Subject,
    actor: Actor,
    sentence: Phrase,
    *,
    remark: str | Phrase = "",
    private: bool = False,
    tell: Iterable[str] = (),
    enclose: Sequence[Printout] = (),
) -> Entry:
    """Add a sentence to the timeline. `tell` are the addresses of those whom it concerns."""
    entry = Entry(
        **subject.filing,
        author=author(actor),
        sentence=sentence,
        remark=worded(remark, None),
        remark_phrase=remark if isinstance(remark, Phrase) else None,
        is_private=private or subject.is_internal,
        subject_status=subject.stored_status,
    )
    if _note_receipt(subject, entry) and subject.takes_comments:
        tell = [*tell, *subject.customer_addresses()]
    entry.save()
    silent_until = _silent_until.get()
    if silent_until and entry.recorded_at < silent_until:
        return entry
    if entry.author:
        audit(actor, Kind.WORK, sentence, subject)
    if (addresses := set(tell)) and not (is_moving_in() or _is_summed_up.get()):
        _tell(subject, actor, entry, addresses, enclose)
    for listen in LISTENERS:
        listen(subject, entry)
    return entry


def _note_receipt(subject: Subject, entry: Entry) -> bool:
    """On the first entry of each record that staff write while they key a customer's step in."""
    receipt, zone = current_receipt(), subject.agreement.zone
    if receipt is None or entry.is_private or entry.author is None or subject in receipt.subjects:
        return False
    receipt.require_past(zone)
    receipt.subjects.append(subject)
    entry.received_by, entry.received_at = receipt.by, receipt.moment(zone)
    return True


def receipt_in_words(subject: Subject, actor: Actor) -> Phrase | None:
    """For a document of the step that this actor is keying in, if they are."""
    receipt, user, zone = current_receipt(), author(actor), subject.agreement.zone
    if not (receipt and user):
        return None
    return keyed_in_by(user, subject.customer, receipt.by, receipt.moment(zone).astimezone(zone))


def possible_since(subject: Subject, statuses: Collection[str] | None) -> datetime:
    """When it first had one of these statuses. What was keyed in counts from its receipt."""
    entries = Entry.objects.filter(subject_reference=subject.reference).order_by("pk")
    if statuses is not None and subject.stored_status:
        entries = entries.filter(subject_status__in=statuses)
    first = entries.only("recorded_at", "received_at").first()
    return first.received_at or first.recorded_at if first else datetime(1900, 1, 2, tzinfo=UTC)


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


@contextmanager
def summed_up() -> Iterator[None]:
    """For many steps of which the caller tells people in one message. Webhooks hear of each."""
    token = _is_summed_up.set(True)
    try:
        yield
    finally:
        _is_summed_up.reset(token)


def has_recorded(subject: Subject, sentence: Phrase) -> bool:
    """For notices that must go out once, however often their cause is checked."""
    entries = Entry.objects.filter(subject_reference=subject.reference)
    return sentence in entries.values_list("sentence", flat=True)


def tell_staff_that_nobody_was_told(
    subject: Subject, news: Phrase, enclose: Sequence[Printout] = ()
) -> None:
    sentence = Phrase(
        "{customer} has no e-mail address, and was not told: {what}",
        customer=subject.customer.name,
        what=news,
    )
    record(subject, SYSTEM, sentence, private=True, tell=subject.staff_addresses(), enclose=enclose)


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
        purposes=subject.purposes,
    )
    customer = subject.customer
    is_unreachable = not (entry.is_private or customer.email or news.addresses_of(customer))
    if is_unreachable and "" in addresses:
        tell_staff_that_nobody_was_told(subject, entry.sentence, enclose)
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
